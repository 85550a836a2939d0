package main

import "github.com/tsferry/tsferry/moves"

func init() { addons = append(addons, moves.New) }
