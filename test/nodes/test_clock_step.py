"""A system clock that steps back lengthens the waits in progress on it. A preloaded library does just that."""

import shutil
import subprocess

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from sensor_msgs.msg import JointState

LONGER_WAITS = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <unistd.h>

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *deadline) {
    __typeof__(&pthread_cond_timedwait) wait = dlsym(RTLD_NEXT, "pthread_cond_timedwait");
    struct timespec later = *deadline;
    int on_system_clock = later.tv_sec > 1000000000;
    if (on_system_clock && access(FLAG, F_OK) == 0) later.tv_sec += 3600;
    return wait(condition, mutex, &later);
}
"""


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_a_node_does_not_sleep_through_a_step_back(graph):
    probe, library, flag = graph.probe, graph.folder / "step.so", graph.folder / "stepping"
    compiler = ["cc", "-shared", "-fPIC", f'-DFLAG="{flag}"', "-o", library, "-xc", "-", "-ldl"]
    subprocess.run(compiler, input=LONGER_WAITS, text=True, check=True)
    graph.environment["LD_PRELOAD"] = str(library)
    indices = probe.listen(JointState, "/aisman/own_ship/indices")
    graph.aisman("run", "--only", "own_ship")
    probe.until(lambda: indices, "the node")
    flag.touch()
    probe.spin(1.0)
    flag.unlink()
    indices.clear()
    probe.until(lambda: len(indices) >= 4, "the node to go on", timeout=15)
