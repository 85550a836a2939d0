package e2e

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

// usage is what the server holds at a quiet moment.
type usage struct{ residentKB, goroutines, descriptors, children, tempFiles int }

// endurance mixes edits and requests whose right answers it knows, and kills engine processes among them.
type endurance struct {
	t      *testing.T
	e      *editor.Editor
	random *rand.Rand
	// generation is in the name and the type of a constant, so an answer about older text shows.
	generation int
	broken     bool
	pending    []func() error

	kills, cancelled int
}

func endure(t *testing.T, ts editor.TypeScript, steps int) (samples []usage) {
	p := editor.NewProject(t, ts, map[string]string{
		"tsconfig.json": editor.TSConfig,
		"lib.ts":        "export const «shared»shared = «value:0»;\n",
		"a.ts":          "import { shared } from './lib';\n/* «noise» */\nexport const «name:name0» = «use»shared;\nexport const typed: number = «typed:1»;\n«word:name»;\n",
	})
	temp := t.TempDir()
	s := &endurance{t: t, random: seeded(t), e: editor.Start(t, p, editor.Options{Env: []string{"TMPDIR=" + temp}})}
	s.e.Open("lib.ts", "a.ts")
	const checkpoints = 4
	for step, nextKill := 1, 100; step <= steps; step++ {
		s.step()
		if len(s.pending) > 8 {
			s.settle()
		}
		if step == nextKill {
			s.kill()
			nextKill += 100 + s.random.IntN(300)
		}
		if step%(steps/checkpoints) == 0 {
			samples = append(samples, s.measure(temp))
		}
	}
	children := procDescendants(s.e.Pid())
	s.e.Quit()
	awaitDead(t, children...)
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("files are left behind: %v", left)
	}
	t.Logf("%d steps, %d kills, %d cancelled; usage %+v", steps, s.kills, s.cancelled, samples)
	first, last := samples[0], samples[len(samples)-1]
	// The syntax process comes and goes. At most there are the pair and the watchdog, with a folder for each of the pair.
	const slack = 8
	if last.goroutines > first.goroutines+slack || last.descriptors > first.descriptors+slack || last.children > 3 || last.tempFiles > 2 {
		t.Errorf("usage grew from %+v to %+v", first, last)
	}
	return samples
}

func (s *endurance) step() {
	e, name := s.e, fmt.Sprint("name", s.generation)
	switch s.random.IntN(10) {
	case 0:
		s.generation++
		e.Edit("name", fmt.Sprint("name", s.generation))
		e.Edit("value", strconv.Itoa(s.generation))
	case 1:
		s.broken = !s.broken
		e.Edit("typed", map[bool]string{true: "'😀'", false: "1"}[s.broken])
	case 2, 3:
		e.Edit("noise", strings.Repeat([]string{"😀", "\r\n", "\u2028", "x\n"}[s.random.IntN(4)], s.random.IntN(4)))
	case 4, 5:
		s.expect("textDocument/hover", e.At("name"), fmt.Sprintf(`{"contents": {"value": "~const %s: %d\n"}}`, name, s.generation))
	case 6:
		s.expect("textDocument/definition", e.At("use"), fmt.Sprintf(`[{"targetSelectionRange": {"start": %s}}]`, editor.Encode(e.Marker("shared").Range.Start)))
	case 7:
		params := e.At("shared")
		params.Context = editor.JSON(`{"includeDeclaration": true}`)
		s.expect("textDocument/references", params, fmt.Sprintf(`{"$len": 3, "$has": [{"range": {"start": %s}}]}`, editor.Encode(e.Marker("use").Range.Start)))
	case 8:
		s.expect("textDocument/documentSymbol", e.Doc("a.ts"), fmt.Sprintf(`{"$has": [{"name": %q}]}`, name))
	case 9:
		s.expect("textDocument/completion", e.After("word"), fmt.Sprintf(`{"items": {"$has": [{"label": %q}]}}`, name))
	}
}

func (s *endurance) expect(method string, params editor.Params, pattern string) {
	request, cancel := s.e.Send(method, params), s.random.IntN(8) == 0
	if cancel {
		request.Cancel()
	}
	s.pending = append(s.pending, func() error {
		result, err := request.Wait()
		if failure, failed := errors.AsType[*editor.Error](err); cancel && failed && failure.Code == -32800 {
			s.cancelled++
			return nil
		}
		if err == nil {
			err = editor.Match(result, editor.JSON(pattern))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", method, err)
		}
		return nil
	})
}

func (s *endurance) settle() {
	for _, check := range s.pending {
		must(s.t, check())
	}
	s.pending = nil
	s.e.Forget()
}

func (s *endurance) kill() {
	syntax, semantic := enginePids(s.e)
	if pid := []int{syntax, semantic, semantic}[s.random.IntN(3)]; pid != 0 {
		must(s.t, syscall.Kill(pid, syscall.SIGKILL))
		s.kills++
	}
}

var residentSize = regexp.MustCompile(`VmRSS:\s*(\d+)`)

func (s *endurance) measure(temp string) (u usage) {
	s.settle()
	s.e.Call("textDocument/documentSymbol", s.e.Doc("a.ts"), nil)
	s.e.Edit("noise", "")
	if s.broken {
		s.e.AwaitErrors("a.ts", 2322, 2304)
	} else {
		s.e.AwaitErrors("a.ts", 2304)
	}
	var status struct {
		Goroutines int `json:"goroutines"`
	}
	s.e.Call("tsferry/runtime", struct{}{}, &status)
	pid := s.e.Pid()
	report, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	must(s.t, err)
	u.residentKB, _ = strconv.Atoi(residentSize.FindStringSubmatch(string(report))[1])
	descriptors, _ := os.ReadDir(fmt.Sprintf("/proc/%d/fd", pid))
	tempFiles, _ := os.ReadDir(temp)
	u.goroutines, u.descriptors, u.children, u.tempFiles = status.Goroutines, len(descriptors), len(procDescendants(pid)), len(tempFiles)
	return u
}

func TestEndurance(t *testing.T) {
	for _, ts := range bothEngines {
		t.Run(string(ts), func(t *testing.T) {
			t.Parallel()
			endure(t, ts, 600)
		})
	}
}
