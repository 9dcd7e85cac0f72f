// scripts/lint puts this before every file. LibTorch 1.13 uses vectors of a type that is not yet complete.
// GCC accepts that, and Clang does only where vector's members are not constexpr, as before C++20.
#pragma once

#ifdef __cplusplus
#include <string>

#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
#define __fill_a1 fill_bits  // <string> has already declared this one as constexpr.
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
#endif
