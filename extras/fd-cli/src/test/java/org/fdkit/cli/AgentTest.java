package org.fdkit.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.collect.Iterables;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Scanner;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.awaitility.core.ConditionFactory;
import org.fdkit.Node;
import org.fdkit.node.KeyRing;
import org.fdkit.node.Nodes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.Timeout.ThreadMode;
import org.junit.jupiter.api.io.TempDir;

/** Runs agents as real processes. */
@Timeout(value = 180, threadMode = ThreadMode.SEPARATE_THREAD) // No interrupt ends a read from a process.
class AgentTest {
    private static final ConditionFactory EVENTUALLY = await().atMost(ofSeconds(60));

    @TempDir
    Path folder;

    private final List<Process> processes = new ArrayList<>();
    private final Map<String, List<String>> events = new HashMap<>();

    @AfterEach
    void killAll() {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
    }

    @Test
    void aFixedGroupReportsACrashAndAGoodbye() throws IOException {
        LoopbackGroup group = new LoopbackGroup(List.of("a", "b", "c"));
        AgentProcess a = start("a", group.options("a"));
        AgentProcess b = start("b", group.options("b"));
        EVENTUALLY.until(() -> a.availableQuorum().equals(List.of("a", "b")));
        assertThat(a.isReady()).isFalse();
        AgentProcess c = start("c", group.options("c"));
        EVENTUALLY.until(() -> a.isReady() && b.isReady() && c.isReady());

        a.close();
        EVENTUALLY.until(() -> c.suspects().equals(Set.of("a"))
                && c.availableQuorum().equals(List.of("b", "c"))
                && !c.leaders().contains("a"));

        b.process.toHandle().destroy();
        EVENTUALLY.until(
                () -> c.leaders().equals(List.of("c")) && c.availableQuorum().isEmpty());
        // Each oracle has a listener of its own, so the suspicion may be printed after the leader that follows from it.
        EVENTUALLY.untilAsserted(() -> assertThat(events.get("c"))
                .containsOnlyOnce("{\"event\":\"ready\"}")
                .anyMatch(line -> line.startsWith("{\"event\":\"suspect\",\"peer\":\"b\",\"cause\":\"left\"")));
    }

    @Test
    void anOpenGroupCarriesAnyTextInAnyLocaleAndHasNoQuorum() throws IOException {
        AgentProcess seed = start("seed", List.of("--bind", "127.0.0.1:0"));
        EVENTUALLY.until(seed::isReady);
        String address = events.get("seed").get(0).replaceAll(".*\"address\":\"(.*?)\".*", "$1");

        try (Node node = Nodes.builder()
                .id("節点\"é")
                .bind("udp://127.0.0.1:0")
                .seed(address)
                .metadata("note", "a\nb")
                .start()) {
            new Agent(node, null);
            EVENTUALLY.untilAsserted(() -> assertThat(events.get("seed"))
                    .anyMatch(line -> line.contains("\"peer\":\"節点\\\"é\"") && line.contains("{\"note\":\"a\\nb\"}")));
        }

        assertThat(events.get("seed")).noneMatch(line -> line.contains("quorum"));
    }

    @Test
    void agentsMeetOnceTheirKeyFilesAgreeWithoutARestart() throws IOException {
        LoopbackGroup group = new LoopbackGroup(List.of("a", "b"));
        List<AgentProcess> agents = new ArrayList<>();
        for (String id : List.of("a", "b")) {
            Path keys = Files.write(folder.resolve(id), Base64.getEncoder().encode(KeyRing.generateKey()));
            List<String> options = group.options(id);
            options.addAll(List.of("--key-file", keys.toString(), "--detect-within", "300ms"));
            agents.add(start(id, options));
        }
        EVENTUALLY.until(
                () -> agents.stream().allMatch(agent -> agent.suspects().size() == 1));
        assertThat(agents).noneMatch(AgentProcess::isReady);
        assertThat(events.get("a")).anyMatch(line -> line.contains("\"cause\":\"never_heard\""));

        Files.write(folder.resolve("b"), Files.readAllBytes(folder.resolve("a")));

        EVENTUALLY.until(() -> agents.stream().allMatch(AgentProcess::isReady));
    }

    @Test
    void printsPlainLinesWhenPipedAndStopsWithItsInput() throws Exception {
        Process agent = start(new ProcessBuilder(soleAgent()));
        BufferedReader lines = agent.inputReader(UTF_8);

        assertThat(lines.readLine()).matches("\\d\\d:\\d\\d:\\d\\d\\.\\d{3} started a at udp://127.0.0.1:\\d+");
        assertThat(lines.lines().anyMatch(line -> line.endsWith(" leader a"))).isTrue();
        agent.getOutputStream().close();
        assertThat(agent.waitFor()).isZero();
    }

    @Test
    void drawsALiveViewOnATerminal() throws IOException {
        assumeTrue(System.getProperty("os.name").equals("Linux") && Files.isExecutable(Path.of("/usr/bin/script")));
        String command = soleAgent().stream()
                .map(word -> "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
        ProcessBuilder terminal = new ProcessBuilder("script", "-qc", "exec " + command, "/dev/null");
        terminal.environment().put("TERM", "xterm");
        Scanner screen = new Scanner(start(terminal).inputReader(UTF_8)).useDelimiter("\033\\[K\033\\[E");

        assertThat(screen.tokens().anyMatch("Leader: a"::equals)).isTrue();
        assertThat(screen.tokens().anyMatch(line -> line.matches("a +this node.*\"zone\"=\"x\"")))
                .isTrue();
    }

    private static List<String> soleAgent() {
        List<String> command = AgentProcess.launcher().command();
        command.addAll(List.of("agent", "--id", "a", "--bind", "127.0.0.1:0", "--metadata", "zone=x", "--stop-on-eof"));
        return command;
    }

    private Process start(ProcessBuilder builder) throws IOException {
        processes.add(builder.start());
        return Iterables.getLast(processes);
    }

    private AgentProcess start(String id, List<String> options) throws IOException {
        ProcessBuilder launcher = AgentProcess.launcher().redirectError(ProcessBuilder.Redirect.DISCARD);
        launcher.environment().put("LC_ALL", "C");
        List<String> lines = new CopyOnWriteArrayList<>();
        events.put(id, lines);
        AgentProcess agent = new AgentProcess(launcher, id, options, event -> lines.add(event.toString()));
        processes.add(agent.process);
        return agent;
    }
}
