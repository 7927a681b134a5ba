// Windows's API, without the empty macros that take two ordinary words away from all that follows.
#pragma once

#ifdef _WIN32
#include <windows.h>
#undef near
#undef far
#endif
