// The SQLite cases with no binding in them: the same calls, made from C. Each gives the sum that
// cases/sqlite-work.js works out.
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>

enum { ROWS = 100000, SCATTER = 7919 };

static sqlite3* database;
static sqlite3_stmt *insert, *all, *one;
static char names[ROWS][24];

void alone_open(const char* create, const char* insertSql, const char* allSql, const char* oneSql) {
  sqlite3_open(":memory:", &database);
  sqlite3_exec(database, create, NULL, NULL, NULL);
  sqlite3_prepare_v2(database, insertSql, -1, &insert, NULL);
  sqlite3_prepare_v2(database, allSql, -1, &all, NULL);
  sqlite3_prepare_v2(database, oneSql, -1, &one, NULL);
  for (int id = 0; id < ROWS; id++) snprintf(names[id], sizeof names[id], "person number %d", id);
}

static double weigh(sqlite3_stmt* row) {
  const int id = sqlite3_column_int(row, 0);
  const char* name = (const char*)sqlite3_column_text(row, 1);
  const double score = sqlite3_column_double(row, 2);
  return id + (double)strlen(name) + name[0] + score + sqlite3_column_int(row, 3);
}

static double weighOne(int id) {
  sqlite3_bind_int(one, 1, id);
  const double weight = sqlite3_step(one) == SQLITE_ROW ? weigh(one) : 0;
  sqlite3_reset(one);
  return weight;
}

double alone_insert(void) {
  sqlite3_exec(database, "BEGIN; DELETE FROM people", NULL, NULL, NULL);
  for (int id = 0; id < ROWS; id++) {
    sqlite3_bind_int(insert, 1, id);
    sqlite3_bind_text(insert, 2, names[id], -1, SQLITE_TRANSIENT);
    sqlite3_bind_double(insert, 3, id / 4.0);
    sqlite3_bind_int(insert, 4, id % 90);
    sqlite3_step(insert);
    sqlite3_reset(insert);
  }
  sqlite3_exec(database, "COMMIT", NULL, NULL, NULL);
  return weighOne(ROWS - 1);
}

double alone_read(void) {
  double sum = 0;
  while (sqlite3_step(all) == SQLITE_ROW) sum += weigh(all);
  sqlite3_reset(all);
  return sum;
}

double alone_query(void) {
  double sum = 0;
  for (int i = 0; i < ROWS; i++) sum += weighOne(i * SCATTER % ROWS);
  return sum;
}
