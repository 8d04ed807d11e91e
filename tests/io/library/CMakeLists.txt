mullion_test(dataset dataset_test.cpp)
add_dependencies(dataset_test mullion)
