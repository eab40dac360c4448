package check

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/moby/buildkit/frontend/dockerfile/instructions"
	"github.com/moby/buildkit/frontend/dockerfile/parser"
	"github.com/moby/patternmatcher"
	"github.com/moby/patternmatcher/ignorefile"
)

const projectRoot = "../.."

// image is a stage of the build. This machine stands in for its base image.
type image struct {
	root, workdir, user         string
	env, ports                  []string
	entrypoint, command, health []string
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func run(t *testing.T, dir string, words ...string) {
	t.Helper()
	command := exec.Command(words[0], words[1:]...)
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", words, err, output)
	}
}

func parseDockerfile(t *testing.T) []instructions.Stage {
	t.Helper()
	file := must(os.Open(filepath.Join(projectRoot, "Dockerfile")))(t)
	defer file.Close()
	stages, _, err := instructions.Parse(must(parser.Parse(file))(t).AST, nil)
	return must(stages, err)(t)
}

// buildImage carries out every instruction, and returns the last stage.
func buildImage(t *testing.T) (last *image) {
	roots := map[string]string{"": buildContext(t)}
	for _, stage := range parseDockerfile(t) {
		last = &image{root: t.TempDir()}
		for _, instruction := range stage.Commands {
			last.apply(t, instruction, roots)
		}
		roots[cmp.Or(stage.Name, "last")] = last.root
	}
	return last
}

// buildContext copies the files that .dockerignore lets through.
func buildContext(t *testing.T) string {
	rules := must(os.ReadFile(filepath.Join(projectRoot, ".dockerignore")))(t)
	ignored := must(patternmatcher.New(must(ignorefile.ReadAll(strings.NewReader(string(rules))))(t)))(t)
	context := t.TempDir()
	err := fs.WalkDir(os.DirFS(projectRoot), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || must(ignored.MatchesOrParentMatches(path))(t) {
			return err
		}
		target := filepath.Join(context, path)
		content := must(os.ReadFile(filepath.Join(projectRoot, path)))(t)
		return errors.Join(os.MkdirAll(filepath.Dir(target), 0o755), os.WriteFile(target, content, 0o644))
	})
	return must(context, err)(t)
}

func (i *image) apply(t *testing.T, instruction instructions.Command, roots map[string]string) {
	switch step := instruction.(type) {
	case *instructions.WorkdirCommand:
		i.workdir = step.Path
		run(t, i.root, "mkdir", "-p", "./"+step.Path)
	case *instructions.CopyCommand:
		for _, source := range step.SourcePaths {
			i.copy(t, step, source, roots[step.From])
		}
	case *instructions.RunCommand:
		run(t, filepath.Join(i.root, i.workdir), "sh", "-c", strings.Join(step.CmdLine, " "))
	case *instructions.EnvCommand:
		for _, variable := range step.Env {
			i.env = append(i.env, variable.Key+"="+variable.Value)
		}
	case *instructions.UserCommand:
		i.user = step.User
	case *instructions.ExposeCommand:
		i.ports = step.Ports
	case *instructions.HealthCheckCommand:
		i.health = step.Health.Test
	case *instructions.EntrypointCommand:
		i.entrypoint = step.CmdLine
	case *instructions.CmdCommand:
		i.command = step.CmdLine
	default:
		t.Fatalf("this test cannot carry out %s", instruction.Name())
	}
}

func (i *image) copy(t *testing.T, step *instructions.CopyCommand, source, from string) {
	if _, err := os.Stat(filepath.Join(from, source)); err == nil || step.From == "" {
		source = filepath.Join(from, source) // else it is a file of the base image
	}
	target := filepath.Join(i.root, step.DestPath)
	if !filepath.IsAbs(step.DestPath) {
		target = filepath.Join(i.root, i.workdir, step.DestPath)
	}
	sources := []string{source}
	if must(os.Stat(source))(t).IsDir() {
		sources = must(filepath.Glob(filepath.Join(source, "*")))(t)
	}
	run(t, i.root, "mkdir", "-p", target)
	for _, source := range sources {
		run(t, i.root, "cp", "-a", source, target)
		if step.Chown != "" {
			run(t, target, "chown", "-R", step.Chown, filepath.Base(source))
		}
	}
}
