pkg_search_module(HDF5 IMPORTED_TARGET hdf5 hdf5-serial)
if(HDF5_FOUND)
  pitchforge_plugin(hdf5 PkgConfig::HDF5)
endif()
