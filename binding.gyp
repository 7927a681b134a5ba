{
  'variables': {
    # Only our own builds set this: a newer compiler's warning must not break a user's install.
    'warnings_as_errors%': 0,
    # From scratch, one unit that includes every source compiles several times faster than they do
    # apart. `npm run build` asks for 'sources' instead, so that an edit recompiles little.
    'units%': 'single-unit',
  },
  'targets': [
    {
      'target_name': 'haft',
      'sources': ['<!@(node scripts/gyp-inputs.js <(units))'],
      'include_dirs': ['native', 'native/include', '<!@(node scripts/gyp-inputs.js includes)'],
      'libraries': ['<!@(node scripts/gyp-inputs.js libraries)'],
      'defines': [
        'NAPI_VERSION=8',
        'NAPI_CPP_EXCEPTIONS',
        'NODE_ADDON_API_DISABLE_DEPRECATED',
        # A worker that is being terminated cannot take an exception; without this it aborts.
        'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS',
      ],
      'cflags!': ['-fno-exceptions', '-fno-omit-frame-pointer'],
      'cflags_cc!': ['-fno-exceptions', '-fno-rtti', '-std=gnu++17', '-std=gnu++20'],
      'cflags': ['-O3', '-fno-plt', '-fvisibility=hidden', '-Wall', '-Wextra'],
      'cflags_cc': ['-std=c++17', '-fvisibility-inlines-hidden'],
      'xcode_settings': {
        'CLANG_CXX_LANGUAGE_STANDARD': 'c++17',
        'GCC_ENABLE_CPP_EXCEPTIONS': 'YES',
        'GCC_ENABLE_CPP_RTTI': 'YES',
        'GCC_SYMBOLS_PRIVATE_EXTERN': 'YES',
        'MACOSX_DEPLOYMENT_TARGET': '11.0',
        'WARNING_CFLAGS': ['-Wall', '-Wextra'],
      },
      'msvs_settings': {
        'VCCLCompilerTool': {
          'ExceptionHandling': 1,
          'RuntimeTypeInfo': 'true',
          'AdditionalOptions': ['/utf-8'],
        },
      },
      'conditions': [
        ['warnings_as_errors==1', {'cflags': ['-Werror']}],
        ['OS=="win"', {
          'defines': ['FFI_STATIC_BUILD', 'NOMINMAX', 'WIN32_LEAN_AND_MEAN', '_HAS_EXCEPTIONS=1'],
          'defines!': ['_HAS_EXCEPTIONS=0'],
        }],
        ['OS=="linux"', {
          # In one unit, the many lanes would use up GCC's allowance for inlining.
          'cflags': ['--param=inline-unit-growth=200'],
          # What is linked in statically stays private, so another libffi cannot be mixed with it.
          'ldflags': ['-Wl,--exclude-libs,ALL'],
          'libraries': ['-ldl'],
          # Built by `npm run build -- address` or `thread`, into build/Address or build/Thread.
          'configurations': {
            'Address': {
              'cflags': [
                '-g1', '-O1', '-fsanitize=address,undefined', '-fno-sanitize-recover=all',
                # Instrumented code draws false warnings; the ordinary build gives the true ones.
                '-w',
              ],
              'cflags_cc': ['-fno-omit-frame-pointer'],
              'ldflags': ['-fsanitize=address,undefined'],
            },
            'Thread': {
              'cflags': ['-g1', '-O1', '-fsanitize=thread', '-w'],
              'cflags_cc': ['-fno-omit-frame-pointer'],
              'ldflags': ['-fsanitize=thread'],
            },
          },
        }],
      ],
    },
  ],
}
