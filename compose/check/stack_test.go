package check

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/compose-spec/compose-go/v2/types"
)

// stack is a compose project that runs in network namespaces, one a service,
// joined by a bridge in one more. Nothing of it touches this machine's network.
type stack struct {
	project *types.Project
	image   *image
	started map[string]*process
}

type process struct {
	*os.Process
	ended chan struct{}
	err   error
}

func (s *stack) namespace(service string) string {
	return fmt.Sprintf("%s-%d-%s", s.project.Name, os.Getpid(), service)
}

func up(t *testing.T, project *types.Project, image *image) *stack {
	s := &stack{project: project, image: image, started: map[string]*process{}}
	s.connect(t)
	for _, name := range project.ServiceNames() {
		s.start(t, name)
	}
	return s
}

func (s *stack) connect(t *testing.T) {
	ip := func(service, words string) {
		run(t, "", append([]string{"ip", "-n", s.namespace(service)}, strings.Fields(words)...)...)
	}
	for _, name := range append(s.project.ServiceNames(), "bridge") {
		run(t, "", "ip", "netns", "add", s.namespace(name))
		t.Cleanup(func() { run(t, "", "ip", "netns", "delete", s.namespace(name)) })
		ip(name, "link set lo up")
	}
	ip("bridge", "link add name br0 up type bridge")
	var hosts string
	for i, name := range s.project.ServiceNames() {
		ip("bridge", fmt.Sprintf("link add port%d up master br0 type veth peer eth0 netns %s", i, s.namespace(name)))
		ip(name, fmt.Sprintf("address add 10.0.0.%d/24 dev eth0", i+1))
		ip(name, "link set eth0 up")
		hosts += fmt.Sprintf("10.0.0.%d %s\n", i+1, name)
		for key, value := range s.project.Services[name].Sysctls {
			setting := "/proc/sys/" + strings.ReplaceAll(key, ".", "/")
			run(t, "", "ip", "netns", "exec", s.namespace(name), "sh", "-c", `echo "$0" >"$1"`, value, setting)
		}
	}
	if err := os.WriteFile(filepath.Join(s.image.root, "etc/hosts"), []byte(hosts), 0o644); err != nil {
		t.Fatal(err)
	}
}

// start first sees to the services that this one depends on.
func (s *stack) start(t *testing.T, name string) {
	if s.started[name] != nil {
		return
	}
	service := s.project.Services[name]
	for other, dependency := range service.DependsOn {
		s.start(t, other)
		s.await(t, other, dependency.Condition)
	}
	for _, config := range service.Configs {
		target := filepath.Join(s.image.root, config.Target)
		if err := errors.Join(os.MkdirAll(filepath.Dir(target), 0o755), os.WriteFile(target, []byte(s.project.Configs[config.Source].Content), 0o444)); err != nil {
			t.Fatal(err)
		}
	}
	command := s.inside(t, name, s.commandOf(service)...)
	var output strings.Builder
	command.Stdout, command.Stderr = &output, &output
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	started := &process{Process: command.Process, ended: make(chan struct{})}
	s.started[name] = started
	go func() {
		started.err = command.Wait()
		close(started.ended)
	}()
	t.Cleanup(func() {
		_ = command.Process.Signal(syscall.SIGTERM) // it may have ended by itself
		<-started.ended
		if t.Logf("%s:\n%s", name, &output); started.err != nil {
			t.Errorf("%s ended with %v", name, started.err)
		}
	})
}

// commandOf gives a stand-in for an image that is not built here.
func (s *stack) commandOf(service types.ServiceConfig) []string {
	switch image, _, _ := strings.Cut(service.Image, ":"); image {
	case "ontotext/graphdb":
		return []string{"node", "testdata/graphdb-stand-in.js"}
	case "postgres":
		return []string{"sh", "testdata/postgres-stand-in.sh"}
	case "nginx":
		return []string{"sh", "testdata/nginx-stand-in.sh", filepath.Join(s.image.root, service.Configs[0].Target), filepath.Join(s.image.root, "etc/hosts")}
	default:
		return slices.Concat(s.image.entrypoint, service.Command)
	}
}

// inside is a command as "docker compose exec" would run it. A stand-in has this machine's files.
func (s *stack) inside(t *testing.T, name string, words ...string) *exec.Cmd {
	chroot := must(exec.LookPath("chroot"))(t)
	command := exec.Command("ip", slices.Concat(
		[]string{"netns", "exec", s.namespace(name), chroot, "--userspec=" + s.image.user, s.image.root}, words)...)
	// Docker passes in the proxy that it is set up with, which knows no service.
	command.Env = append(slices.Clone(s.image.env), "HTTP_PROXY=http://127.0.0.1:1")
	if s.project.Services[name].Build == nil {
		command = exec.Command("ip", append([]string{"netns", "exec", s.namespace(name)}, words...)...)
		command.Env = os.Environ()
	}
	for key, value := range s.project.Services[name].Environment {
		command.Env = append(command.Env, key+"="+*value)
	}
	return command
}

func (s *stack) await(t *testing.T, name, condition string) {
	health := s.image.health
	if own := s.project.Services[name].HealthCheck; own != nil && own.Test != nil {
		health = own.Test
	}
	for deadline := time.Now().Add(2 * time.Minute); condition != types.ServiceConditionStarted; {
		select {
		case <-s.started[name].ended:
			if s.started[name].err == nil && condition == types.ServiceConditionCompletedSuccessfully {
				return
			}
			t.Fatalf("%s ended before it was %s", name, condition)
		case <-time.After(100 * time.Millisecond):
		}
		if condition == types.ServiceConditionHealthy && s.inside(t, name, health[1:]...).Run() == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("%s never was %s", name, condition)
		}
	}
}
