/* On mock copies of /proc and /sys in the scratch folder. */
#include "engine/plan/cgroup.h"
#include "support/harness.h"

#define DISK "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n"

static void write_process(const char *groups, const char *mounts)
{
    write_file("proc/self/cgroup", groups);
    write_file("proc/self/mountinfo", mounts);
}

TEST(the_tightest_ancestor_holds_under_v2)
{
    write_process("0::/slurm/job_7/step_0\n",
                  DISK "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
    assert_true(isinf(pxc_cgroup_memory(".", 0)));
    write_file("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
    write_file("sys/fs/cgroup/slurm/job_7/memory.max", "4000\n");
    write_file("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
    write_file("sys/fs/cgroup/slurm/memory.max", "9000\n");
    assert_near(pxc_cgroup_memory(".", 0), 4000, 0);
    assert_near(pxc_cgroup_memory(".", 500), 4500, 0);
    write_file("sys/fs/cgroup/slurm/memory.swap.max", "0\n");
    assert_near(pxc_cgroup_memory(".", 500), 4000, 0);
}

TEST(a_container_has_its_limit_at_the_top_of_its_mount)
{
    write_process("0::/\n", DISK "30 22 0:26 / /my\\040groups ro - cgroup2 cgroup rw\n");
    write_file("my groups/memory.max", "3000\n");
    assert_near(pxc_cgroup_memory(".", 0), 3000, 0);
    write_file("proc/self/cgroup", "0::/../other\n");
    assert_true(isinf(pxc_cgroup_memory(".", 0)));
}

TEST(v1_is_read_where_its_memory_controller_is_mounted)
{
    write_process(
        "5:cpu,cpuacct:/other\n4:blkio,memory:/docker/abc/job\n0::/\n",
        DISK "31 22 0:27 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"
             "32 22 0:28 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
             "33 22 0:29 /docker/ab /elsewhere rw - cgroup cgroup rw,blkio,memory\n"
             "34 22 0:29 /docker/abc /sys/fs/cgroup/memory rw - cgroup cgroup rw,blkio,memory\n");
    write_file("elsewhere/memory.limit_in_bytes", "1\n");
    write_file("sys/fs/cgroup/cpu/memory.limit_in_bytes", "1\n");
    write_file("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "9223372036854771712\n");
    write_file("sys/fs/cgroup/memory/memory.limit_in_bytes", "4000\n");
    assert_near(pxc_cgroup_memory(".", 500), 4500, 0);
    write_file("sys/fs/cgroup/memory/job/memory.memsw.limit_in_bytes", "4200\n");
    assert_near(pxc_cgroup_memory(".", 500), 4200, 0);
    write_file("sys/fs/cgroup/memory/memory.stat", "cache 7\nhierarchical_memory_limit 2000\n");
    assert_near(pxc_cgroup_memory(".", 500), 2500, 0);
}

TEST(what_cannot_be_read_sets_no_limit)
{
    assert_true(isinf(pxc_cgroup_memory(".", 0)));
    write_process("nonsense\n0:\n", "a - cgroup2\n1 2 3 / /g rw - cgroup2 none rw\n - \n");
    write_file("g/memory.max", "1\n");
    assert_true(isinf(pxc_cgroup_memory(".", 0)));
}

RUN_TESTS(CASE(the_tightest_ancestor_holds_under_v2),
          CASE(a_container_has_its_limit_at_the_top_of_its_mount),
          CASE(v1_is_read_where_its_memory_controller_is_mounted),
          CASE(what_cannot_be_read_sets_no_limit))
