mullion_test(tasks tasks_test.cpp)
