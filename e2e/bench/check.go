package main

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

var monorepoMembers = []string{"a", "b", "c", "d"}

// Each member of the monorepo holds this one error.
const (
	plantedFile  = "src/planted.ts"
	plantedCode  = `export const planted: "planted" = 0;` + "\n"
	plantedError = plantedFile + `(1,14): error TS2322: Type '0' is not assignable to type '"planted"'.`
)

func checkScript(t *trial) error {
	if t.server.name == bareTSC {
		return tscInTurn(t)
	}
	check := func(name string, members []string) step {
		return step{measures: []string{name}, run: func() error {
			wait, err := t.compile(members, t.work.binary, append([]string{"check", "--format", "plain", "--jobs", "2"}, members...)...)
			if err == nil {
				t.record(name, wait)
			}
			return err
		}}
	}
	return t.inOrder(check(checkOne, monorepoMembers[:1]), check(checkFour, monorepoMembers))
}

func tscInTurn(t *trial) error {
	var total float64
	for i, member := range monorepoMembers {
		wait, err := t.compile([]string{member}, t.work.node, t.work.tsc(), "--project", member, "--noEmit", "--pretty", "false")
		if err != nil {
			return err
		}
		if total += wait; i == 0 {
			t.record(checkOne, wait)
		}
		if !t.wants(checkFour) {
			return nil
		}
	}
	t.record(checkFour, total)
	return nil
}

// compile times a command that must fail, and report each member's planted error once.
func (t *trial) compile(members []string, program string, args ...string) (float64, error) {
	began := time.Now()
	output, err := t.work.command(t.ctx, t.project.root, program, args...).Output()
	wait := milliseconds(time.Since(began))
	exit, failed := errors.AsType[*exec.ExitError](err)
	if !failed {
		return 0, errors.Join(fmt.Errorf("%s did not exit with a failure", program), err)
	}
	lines := strings.Split(string(output), "\n")
	for _, member := range members {
		planted := member + "/" + plantedError
		if i := slices.Index(lines, planted); i < 0 || slices.Contains(lines[i+1:], planted) {
			return 0, fmt.Errorf("the error in %s is not reported once (%w): %s", member, err, brief(append(output, exit.Stderr...)))
		}
	}
	return wait, nil
}
