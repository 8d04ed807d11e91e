mullion_test(layout_engine builder_test.cpp query_test.cpp random_layout.cpp)
