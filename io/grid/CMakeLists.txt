target_sources(mullion_io PRIVATE grid_job.cpp plane_grid.cpp)
