package daemon

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFindRouterObeysTheEnvironment(t *testing.T) {
	t.Setenv("NDN_CLIENT_TRANSPORT", "tcp://127.0.0.1:7000")
	if uri, err := FindRouter(); uri != "tcp://127.0.0.1:7000" || err != nil {
		t.Errorf("got %q, %v", uri, err)
	}
	t.Setenv("NDN_CLIENT_TRANSPORT", "nonsense")
	if _, err := FindRouter(); err == nil || !strings.Contains(err.Error(), "NDN_CLIENT_TRANSPORT") {
		t.Errorf("got %v", err)
	}
}

func TestALiveSocketIsPreferredToADeadOne(t *testing.T) {
	folderWithSocket := func() (string, *net.UnixListener) {
		folder, err := os.MkdirTemp("", "find") // t.TempDir is too long for a socket
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { os.RemoveAll(folder) })
		listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: filepath.Join(folder, socketName), Net: "unix"})
		if err != nil {
			t.Fatal(err)
		}
		listener.SetUnlinkOnClose(false)
		return folder, listener
	}
	empty := t.TempDir()
	dead, killed := folderWithSocket()
	killed.Close()
	live, listener := folderWithSocket()
	defer listener.Close()

	for want, folders := range map[string][]string{live: {empty, dead, live}, dead: {empty, dead}} {
		if uri, err := firstLiveSocket(folders); uri != "unix://"+filepath.Join(want, socketName) || err != nil {
			t.Errorf("among %v: got %q, %v", folders, uri, err)
		}
	}
	if _, err := firstLiveSocket([]string{empty}); err == nil || !strings.Contains(err.Error(), empty) {
		t.Errorf("with no socket: got %v", err)
	}
}
