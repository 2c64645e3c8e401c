stepbench_test()
