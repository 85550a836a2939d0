package main

import "github.com/tsferry/tsferry/provider/tools"

func init() { addons = append(addons, tools.New) }
