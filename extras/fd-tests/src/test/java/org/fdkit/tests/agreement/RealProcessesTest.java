package org.fdkit.tests.agreement;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.fdkit.agreement.LeaseOptions;
import org.fdkit.agreement.StateStores;
import org.fdkit.tests.Processes;
import org.fdkit.tests.agreement.MemberProcess.Gain;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Three JVMs on loopback UDP, each with its own files. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "it needs SIGSTOP")
class RealProcessesTest {
    private static final int SIZE = 3;

    @TempDir
    Path directory;

    private final List<String> ports = new ArrayList<>();
    private final Map<Integer, MemberProcess> members = new TreeMap<>();
    private final List<Gain> gains = new CopyOnWriteArrayList<>();
    private Duration lease = ofSeconds(1);

    @BeforeEach
    void findPorts() throws IOException {
        ports.addAll(Processes.freePorts(SIZE));
    }

    @AfterEach
    void killAll() {
        members.values().forEach(MemberProcess::kill);
    }

    @Test
    void tokensRiseAndDecisionsStandThroughStopKillAndARestartOfAll() throws Exception {
        startAll();
        assertThat(members.get(1).ask("early")).isEqualTo("decided early");
        assertThatThrownBy(() -> StateStores.inDirectory(directory.resolve("1")))
                .hasMessageContaining("another process");

        Gain frozen = holder();
        frozen.member().signal("STOP");
        successorOf(frozen);
        frozen.member().tell("token");
        frozen.member().signal("CONT");
        assertThat(frozen.member().answer()).isNotEqualTo("token " + frozen.token());

        Gain killed = holder();
        killed.member().kill();
        successorOf(killed);

        killAll();
        long highest = latest().token();
        startAll();
        assertThat(holder().token()).isGreaterThan(highest);
        for (MemberProcess member : members.values()) {
            assertThat(member.ask("late")).isEqualTo("decided early");
        }
        assertThat(gains).extracting(Gain::token).doesNotHaveDuplicates();
    }

    /** Prints the time from each fault until another process says that it holds a lease with the default options. */
    @Test
    @Tag("soak")
    void failsOverAgainAndAgain() throws Exception {
        lease = LeaseOptions.defaults().duration();
        Map<String, List<Long>> millis = new TreeMap<>();
        startAll();
        for (int round = 0; round < Integer.getInteger("failover.rounds", 10); round++) {
            for (String fault : List.of("KILL", "STOP", "close")) {
                Gain victim = holder();
                // Outlasts the restarted voter's wait, and moves the fault through the cycle of renewals.
                Duration calm = lease.plusMillis(round * 125L % 750);
                await().pollDelay(calm).atMost(MemberProcess.PATIENCE).until(() -> true);
                long faultAt = System.nanoTime();
                if (fault.equals("close")) {
                    victim.member().endInput();
                } else {
                    victim.member().signal(fault);
                }
                long took = successorOf(victim).nanoTime() - faultAt;
                millis.computeIfAbsent(fault, absent -> new ArrayList<>()).add(TimeUnit.NANOSECONDS.toMillis(took));
                victim.member().kill();
                start(victim.member().rank);
            }
        }
        assertThat(gains).extracting(Gain::token).doesNotHaveDuplicates().isSorted();
        System.out.println("failover in ms: " + millis);
    }

    private void startAll() throws IOException {
        for (int rank = 0; rank < SIZE; rank++) {
            start(rank);
        }
    }

    private void start(int rank) throws IOException {
        members.put(rank, new MemberProcess(rank, directory.resolve(Integer.toString(rank)), lease, ports, gains::add));
    }

    /** Waits until all are up and one confirms that it has the latest token. */
    private Gain holder() throws Exception {
        for (MemberProcess member : members.values()) {
            member.ask("token");
        }
        return await().atMost(MemberProcess.PATIENCE)
                .until(this::latest, gain -> gain != null && members.containsValue(gain.member()) && stillHolds(gain));
    }

    private static boolean stillHolds(Gain gain) {
        try {
            return gain.member().ask("token").equals("token " + gain.token());
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    private Gain successorOf(Gain old) {
        Gain next = await().atMost(MemberProcess.PATIENCE)
                .until(this::latest, gain -> !gain.member().equals(old.member()));
        assertThat(next.token()).isGreaterThan(old.token());
        return next;
    }

    private Gain latest() {
        return gains.stream().max(Comparator.comparingLong(Gain::token)).orElse(null);
    }
}
