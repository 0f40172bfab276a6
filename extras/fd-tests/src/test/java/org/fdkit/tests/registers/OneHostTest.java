package org.fdkit.tests.registers;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.ValueOracle;
import org.fdkit.agreement.Mutexes;
import org.fdkit.agreement.SharedRegisters;
import org.fdkit.output.CrashReport;
import org.fdkit.problem.Locks;
import org.fdkit.reductions.RegisterReductions;
import org.fdkit.spi.Registers;
import org.fdkit.tests.Processes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** QP and locks over the operating system's file locks, with real processes. */
class OneHostTest {
    private static final Duration PATIENCE = ofMinutes(1);
    private static final ProcessId A = ProcessId.of("a");
    private static final ProcessId B = ProcessId.of("b");

    @TempDir
    Path directory;

    private final Map<String, Process> processes = new HashMap<>();
    private final List<Node> nodes = new ArrayList<>();

    @AfterEach
    void stopAll() throws InterruptedException {
        nodes.forEach(Node::close);
        for (Process process : processes.values()) {
            process.destroyForcibly().waitFor();
        }
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void stoppedProcessKeepsItsLockAndAKilledOneIsReported() throws Exception {
        launch("a");
        launch("b");
        awaitLine("a", "trusted [a, b] crashed []");
        lock("a");
        awaitLine("a", "token 1");

        Processes.signal(processes.get("a"), "STOP");
        lock("b");
        // A process that starts later learns of the stopped one from the registers alone.
        launch("c");
        awaitLine("b", "trusted [a, b, c] crashed []");
        awaitLine("c", "trusted [a, b, c] crashed []");
        await().during(ofSeconds(2))
                .atMost(PATIENCE)
                .until(() -> Stream.concat(lines("b").stream(), lines("c").stream())
                        .allMatch(line -> !line.contains("crashed [a") && !line.startsWith("token")));

        Processes.signal(processes.get("a"), "KILL");
        awaitLine("b", "trusted [b, c] crashed [a]");
        awaitLine("c", "trusted [b, c] crashed [a]");
        awaitLine("b", "token 2");
    }

    @Test
    void waiterInTheHoldersJvmDoesNotFreeTheLockForOtherProcesses() throws Exception {
        ValueOracle<CrashReport> a = qp(node("a"));
        Node waiter = node("b");
        qp(waiter);
        launch("c");
        awaitLine("c", "trusted [a, b, c] crashed []");

        waiter.close();

        awaitLine("c", "trusted [a, c] crashed [b]");
        await().atMost(PATIENCE).until(() -> a.value().crashed().contains(B));
        assertThat(lines("c")).noneMatch(line -> line.contains("crashed [a"));
    }

    @Test
    void reusedIdFindsItselfCrashed() throws Exception {
        Node first = node("a");
        ValueOracle<CrashReport> earlier = qp(first);
        await().atMost(PATIENCE).until(() -> earlier.value().trusted().contains(A));
        first.close();

        ValueOracle<CrashReport> later = qp(node("a"));

        await().atMost(PATIENCE).until(later::value, new CrashReport(Set.of(), Set.of(A))::equals);
    }

    @Test
    void fileLocksExcludeAndCountEveryTurn() throws Exception {
        List<Long> tokens = new CopyOnWriteArrayList<>();
        AtomicInteger inside = new AtomicInteger();
        List<CompletableFuture<?>> turns = new ArrayList<>();
        for (String id : List.of("a", "b", "c")) {
            Locks locks = Mutexes.inDirectory(node(id), directory);
            for (int turn = 0; turn < 10; turn++) {
                turns.add(locks.acquire("../odd name").thenAccept(hold -> {
                    try (hold) {
                        assertThat(inside.incrementAndGet()).isOne();
                        tokens.add(hold.token());
                        inside.decrementAndGet();
                    }
                }));
            }
        }
        CompletableFuture.allOf(turns.toArray(CompletableFuture[]::new)).get(1, TimeUnit.MINUTES);

        assertThat(tokens).hasSize(30).isSorted().doesNotHaveDuplicates();
    }

    @Test
    void lostDirectoryIsAnErrorAndNotAnEmptyRegister() throws Exception {
        Node node = node("a");
        Registers registers = SharedRegisters.inDirectory(node, directory.resolve("gone"));
        Files.delete(directory.resolve("gone"));
        Path file = Files.createFile(directory.resolve("file"));

        assertThatThrownBy(() -> registers.read("x").get(1, TimeUnit.MINUTES))
                .hasRootCauseInstanceOf(IOException.class);
        assertThatThrownBy(() -> Mutexes.inDirectory(node, file)).hasMessageContaining("is not a directory");
    }

    private Node node(String id) {
        nodes.add(HostProcess.node(id, "one-host-test"));
        return nodes.get(nodes.size() - 1);
    }

    private ValueOracle<CrashReport> qp(Node node) throws IOException {
        return RegisterReductions.qpFromLocks(
                node, SharedRegisters.inDirectory(node, directory), Mutexes.inDirectory(node, directory));
    }

    private void launch(String id) throws IOException {
        processes.put(
                id,
                new ProcessBuilder(Processes.java(HostProcess.class, id, directory.toString()))
                        .redirectErrorStream(true)
                        .redirectOutput(directory.resolve(id + ".log").toFile())
                        .start());
    }

    private void lock(String id) throws IOException {
        processes.get(id).getOutputStream().write('\n');
        processes.get(id).getOutputStream().flush();
    }

    private List<String> lines(String id) throws IOException {
        return Files.readAllLines(directory.resolve(id + ".log"));
    }

    private void awaitLine(String id, String line) {
        await().atMost(PATIENCE).untilAsserted(() -> assertThat(lines(id)).contains(line));
    }
}
