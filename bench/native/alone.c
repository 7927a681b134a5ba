// The SQLite cases with no binding in them: the steps of cases/sqlite-work.js, made from C. Each
// gives the number of rows that were right.
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>

enum { ROWS = 100000, BATCH = 1000, SCATTER = 7919, NAME_LENGTH = 20 };

static sqlite3* database;
static sqlite3_stmt *insert, *page, *one;
static char names[BATCH][NAME_LENGTH + 1];

void alone_open(const char* fillSql, const char* insertSql, const char* pageSql,
                const char* oneSql) {
  sqlite3_open(":memory:", &database);
  sqlite3_exec(database, fillSql, NULL, NULL, NULL);
  sqlite3_prepare_v2(database, insertSql, -1, &insert, NULL);
  sqlite3_prepare_v2(database, pageSql, -1, &page, NULL);
  sqlite3_prepare_v2(database, oneSql, -1, &one, NULL);
  for (int i = 0; i < BATCH; i++) {
    snprintf(names[i], sizeof names[i], "person number %06d", ROWS + i);
  }
}

static int isRow(sqlite3_stmt* row, int wanted) {
  const int id = sqlite3_column_int(row, 0);
  const char* name = (const char*)sqlite3_column_text(row, 1);
  return id == wanted && strlen(name) == NAME_LENGTH && sqlite3_column_double(row, 2) == id / 4.0 &&
         sqlite3_column_int(row, 3) == id % 90;
}

static int hasRow(int id) {
  sqlite3_bind_int(one, 1, id);
  const int right = sqlite3_step(one) == SQLITE_ROW && isRow(one, id);
  sqlite3_reset(one);
  return right;
}

int alone_insert(void) {
  sqlite3_exec(database, "BEGIN", NULL, NULL, NULL);
  for (int id = ROWS; id < ROWS + BATCH; id++) {
    sqlite3_bind_int(insert, 1, id);
    sqlite3_bind_text(insert, 2, names[id - ROWS], NAME_LENGTH, SQLITE_TRANSIENT);
    sqlite3_bind_double(insert, 3, id / 4.0);
    sqlite3_bind_int(insert, 4, id % 90);
    sqlite3_step(insert);
    sqlite3_reset(insert);
  }
  const int inserted = BATCH * hasRow(ROWS + BATCH - 1);
  sqlite3_exec(database, "ROLLBACK", NULL, NULL, NULL);
  return inserted;
}

int alone_read(void) {
  static int id;
  int right = 0;
  id %= ROWS;
  sqlite3_bind_int(page, 1, id);
  while (sqlite3_step(page) == SQLITE_ROW) right += isRow(page, id++);
  sqlite3_reset(page);
  return right;
}

int alone_query(void) {
  static int id;
  int right = 0;
  for (int i = 0; i < BATCH; i++) {
    id = (id + SCATTER) % ROWS;
    right += hasRow(id);
  }
  return right;
}
