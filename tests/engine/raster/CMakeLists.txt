mullion_test(raster raster_test.cpp)
