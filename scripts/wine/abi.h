// Under MinGW, libffi's header picks GCC's convention. The DLL was built by Visual Studio, where
// long double is double, so with that convention it would return every double through memory.
#include <ffi.h>

#define FFI_DEFAULT_ABI FFI_WIN64
