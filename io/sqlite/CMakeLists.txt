find_package(SQLite3 REQUIRED)

mullion_module(sqlite database.cpp mbtiles.cpp)
target_link_libraries(mullion_sqlite PRIVATE SQLite::SQLite3)
