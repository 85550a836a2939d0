package main

import "github.com/tsferry/tsferry/provider/tsc/tasks"

func init() { addons = append(addons, tasks.New) }
