package org.fdkit.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.Timeout.ThreadMode;

/** Runs the demo as a real process. */
@Timeout(value = 180, threadMode = ThreadMode.SEPARATE_THREAD) // No interrupt ends a read from a process.
class DemoTest {
    private Process demo;

    @BeforeEach
    void start() throws IOException {
        ProcessBuilder launcher = AgentProcess.launcher().redirectErrorStream(true);
        launcher.command().add("demo");
        demo = launcher.start();
    }

    @AfterEach
    void kill() {
        demo.destroyForcibly().onExit().join();
    }

    @Test
    void showsTheSuspicionTheNewLeaderAndTheQuorumAndLeavesNoProcess() throws Exception {
        String output = new String(demo.getInputStream().readAllBytes(), UTF_8);

        assertThat(demo.waitFor()).as(output).isZero();
        assertThat(output)
                .containsPattern("Killing the leader, (.),[^$]*survivors suspect \\1 after \\d+ ms")
                .containsPattern("Killing the leader, (.),[^$]*new leader, (?!\\1)., after \\d+ ms")
                .contains("available quorum without");
        assertThat(Pattern.compile("pid (\\d+)").matcher(output).results())
                .hasSize(5)
                .allMatch(pid -> ProcessHandle.of(Long.parseLong(pid.group(1))).isEmpty());
    }

    @Test
    void leavesNoProcessEvenIfItIsKilled() {
        assertThat(demo.inputReader(UTF_8).lines().anyMatch(line -> line.startsWith("All five")))
                .isTrue();
        List<ProcessHandle> children = demo.children().toList();
        assertThat(children).hasSize(5);

        demo.destroyForcibly();

        // An orphan that nobody reaps still counts as alive, but it has no command.
        await().atMost(ofSeconds(60))
                .until(() -> children.stream()
                        .allMatch(child -> child.info().command().isEmpty()));
    }
}
