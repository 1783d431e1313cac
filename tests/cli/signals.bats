#!/usr/bin/env bats
# shellcheck source=tests/common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

# supervise 'PYTHON': with start(...), which runs a generator and returns once it has written.
supervise() {
    python -c "
import fcntl, os, signal, subprocess
def start(*options, **how):
    run = subprocess.Popen(['hmc-gen', *'--size 4x4 --m2 1 --lambda 1 -n 1e9 -q'.split(), *options], stdout=subprocess.PIPE, **how)
    run.stdout.read(10000)
    return run
$1"
}

@test "after a clean stop a generator dies by its signal, so that a shell's loop ends too" {
    supervise "
for number in signal.SIGINT, signal.SIGTERM:
    run = start(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    run.send_signal(number)
    assert run.stdout.read()[-24:-16] == b'phi4-end' and run.wait() == -number"
}

@test "an ignored signal stays ignored" {
    supervise "
run = start(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))
run.send_signal(signal.SIGINT)
assert len(run.stdout.read(5000000)) == 5000000
run.kill()"
}

@test "a stalled reader does not hold up SIGTERM" {
    supervise "
run = start(stderr=subprocess.PIPE)
run.terminate()
try:
    assert run.wait(30) == -signal.SIGTERM and b'stream is cut' in run.stderr.read()
finally:
    run.kill()"
}

@test "pipes stay small, and no tool starts more threads than it has cores" {
    supervise "
usual = fcntl.fcntl(os.pipe()[0], fcntl.F_GETPIPE_SZ)
run = start('--threads', '32', '--chains', '64', preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]))
threads, size = len(os.listdir(f'/proc/{run.pid}/task')), fcntl.fcntl(run.stdout, fcntl.F_GETPIPE_SZ)
run.kill()
assert threads == 1 and size <= 2 * usual
reader = subprocess.Popen(['average'], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
reader.stdin.write(b'1\n2\n' * 300000)
assert fcntl.fcntl(reader.stdin, fcntl.F_GETPIPE_SZ) == usual
reader.kill()"
}
