{
  'targets': [
    {
      'target_name': 'objectwrap',
      'sources': ['native/objectwrap.cc'],
      'include_dirs': ["<!(node -p \"require('node-addon-api').include_dir\")"],
      'defines': ['NAPI_VERSION=8', 'NAPI_DISABLE_CPP_EXCEPTIONS'],
      'libraries': [
        '-L<(module_root_dir)/build/generated',
        '-lcounter',
        '-Wl,-rpath,<(module_root_dir)/build/generated',
      ],
    },
    {
      # better-sqlite3's own source and flags, linked to the SQLite that the other contenders load.
      'target_name': 'better_sqlite3',
      'sources': ['node_modules/better-sqlite3/src/better_sqlite3.cpp'],
      # Its own header, because it names constants that an older SQLite lacks. The ABI is the same.
      'include_dirs': ['node_modules/better-sqlite3/deps/sqlite3'],
      'defines': ['NDEBUG'],
      'cflags_cc': ['-std=c++20', '-O3'],
      'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-std=c++20']},
      'conditions': [['OS=="linux"', {'ldflags': ['-Wl,-Bsymbolic']}]],
      'libraries': ['-lsqlite3'],
    },
  ],
}
