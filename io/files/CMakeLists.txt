target_sources(mullion_io PRIVATE format.cpp gzip.cpp input_file.cpp output_file.cpp output_folder.cpp staging_folder.cpp
                                  zip.cpp)
