target_sources(mullion_io PRIVATE digest.cpp gzip.cpp input_file.cpp output_file.cpp output_folder.cpp output_moves.cpp
                                  staging_folder.cpp zip.cpp)
