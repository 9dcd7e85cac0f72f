pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)
pkg_check_modules(SNDFILE REQUIRED IMPORTED_TARGET sndfile)
pkg_check_modules(SOXR REQUIRED IMPORTED_TARGET soxr)
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET GLOBAL libhwy)

pitchforge_component(dsp PUBLIC pitchforge_core
  PRIVATE PkgConfig::FFTW PkgConfig::SNDFILE PkgConfig::SOXR PkgConfig::HIGHWAY)
