//go:build linux

package cli

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/testenv"
)

// slurmConf takes the folder, the host's name, two ports and an address. The node claims
// four cores whatever the machine has, and arrays end at index 7.
const slurmConf = `ClusterName=test
SlurmctldHost=%[2]s(%[5]s)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=8
NodeName=node NodeHostname=%[2]s NodeAddr=%[5]s CPUs=4
PartitionName=main Nodes=node Default=YES State=UP
`

// startSlurm runs a one-node cluster until the test ends, and points Slurm's commands at it alone.
func startSlurm(t *testing.T) {
	for _, program := range []string{"munged", "slurmctld", "slurmd", "sbatch", "squeue", "sinfo", "scontrol", "scancel"} {
		testenv.Program(t, program)
	}
	if os.Geteuid() != 0 {
		testenv.Missing(t, "root, to run slurmd")
	}
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		switch prefix, _, _ := strings.Cut(name, "_"); prefix {
		case "SLURM", "SBATCH", "SQUEUE", "SINFO", "SCONTROL", "SCANCEL":
			t.Setenv(name, "") // restores it afterwards
			succeed(t, os.Unsetenv(name))
		}
	}
	// Not t.TempDir: munged wants everyone to be able to reach its socket.
	dir, err := os.MkdirTemp("", "slurm")
	succeed(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	succeed(t, os.Chmod(dir, 0o755))
	host, address := slurmHost(t)
	ports := slurmPorts(t, address)
	succeed(t, os.WriteFile(dir+"/slurm.conf", fmt.Appendf(nil, slurmConf, dir, host, ports[0], ports[1], address), 0o644))
	succeed(t, os.WriteFile(dir+"/munge.key", []byte(rand.Text()+rand.Text()), 0o600))
	t.Setenv("SLURM_CONF", dir+"/slurm.conf")

	startSlurmDaemon(t, dir, "munged", "--foreground", "--socket="+dir+"/munge.socket", "--key-file="+dir+"/munge.key",
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed", "--origin=127.0.0.1")
	awaitSlurm(t, "munged's socket", func() bool { _, err := os.Stat(dir + "/munge.socket"); return err == nil })
	startSlurmDaemon(t, dir, "slurmctld", "-D")
	startSlurmDaemon(t, dir, "slurmd", "-D", "-N", "node")
	awaitSlurm(t, "an idle node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%T").Output()
		return string(state) == "idle\n"
	})
	t.Cleanup(func() {
		slurmCommand(t, "scancel", "--partition=main")
		awaitEmptyQueue(t)
	})
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// slurmHost gives the host's short name and its address, which is where the daemons will listen.
func slurmHost(t *testing.T) (host, address string) {
	host, err := os.Hostname()
	succeed(t, err)
	resolved, err := net.ResolveIPAddr("ip4", host)
	if err != nil || !resolved.IP.IsLoopback() {
		testenv.Missing(t, "a host name that resolves to loopback")
	}
	host, _, _ = strings.Cut(host, ".")
	return host, resolved.IP.String()
}

func slurmPorts(t *testing.T, address string) (ports [2]int) {
	for i := range ports {
		listener, err := net.Listen("tcp", address+":0")
		succeed(t, err)
		defer listener.Close()
		ports[i] = listener.Addr().(*net.TCPAddr).Port
	}
	return ports
}

func startSlurmDaemon(t *testing.T, dir, program string, args ...string) {
	log, err := os.Create(filepath.Join(dir, program+".log"))
	succeed(t, err)
	defer log.Close()
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, log, log
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	succeed(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		impatience := time.AfterFunc(5*time.Second, func() { _ = cmd.Process.Kill() })
		defer impatience.Stop()
		_ = cmd.Wait()
		if t.Failed() {
			text, _ := os.ReadFile(log.Name())
			t.Logf("%s:\n%s", program, text)
		}
	})
}

func awaitSlurm(t *testing.T, what string, ready func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !ready(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited a minute for %s", what)
		}
	}
}

func awaitEmptyQueue(t *testing.T) {
	t.Helper()
	awaitSlurm(t, "the jobs to end", func() bool { return slurmCommand(t, "squeue", "--noheader") == "" })
}

func slurmCommand(t *testing.T, program string, args ...string) string {
	t.Helper()
	output, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, output)
	}
	return string(output)
}
