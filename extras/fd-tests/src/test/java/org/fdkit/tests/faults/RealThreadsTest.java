package org.fdkit.tests.faults;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.fdkit.tests.faults.Cluster.A;
import static org.fdkit.tests.faults.Cluster.B;

import com.google.common.collect.Sets;
import com.google.common.util.concurrent.Uninterruptibles;
import com.sun.management.UnixOperatingSystemMXBean;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.fdkit.DropReason;
import org.fdkit.LeaderOracle;
import org.fdkit.Node;
import org.fdkit.QuorumOracle;
import org.fdkit.SuspicionChange;
import org.fdkit.detectors.Detectors;
import org.fdkit.detectors.Quorums;
import org.fdkit.detectors.StandardDetector;
import org.fdkit.node.NodeBuilder;
import org.fdkit.node.Nodes;
import org.fdkit.reductions.Reductions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The faults that only real threads and sockets can show. */
class RealThreadsTest {
    private static final Duration LIMIT = ofSeconds(30);

    private final CountDownLatch released = new CountDownLatch(1);
    private final Node a = Nodes.builder()
            .id("a")
            .bind("udp://127.0.0.1:0")
            .member("a")
            .member("b")
            .start();
    private final Node b = Nodes.builder()
            .id("b")
            .bind("udp://127.0.0.1:0")
            .member("a", a.address())
            .member("b")
            .start();

    @AfterEach
    void close() {
        released.countDown();
        a.close();
        b.close();
    }

    private void block() {
        Uninterruptibles.awaitUninterruptibly(released);
    }

    private static List<String> threadsOf(String id) {
        return Thread.getAllStackTraces().keySet().stream()
                .map(Thread::getName)
                .filter(name -> name.contains("fdkit") && name.contains(id))
                .toList();
    }

    private static int port(Node node) {
        return Integer.parseInt(node.address().substring(node.address().lastIndexOf(':') + 1));
    }

    @Test
    void heartbeatsDoNotQueueBehindTheApplication() {
        StandardDetector atA = Detectors.standard(a);
        StandardDetector atB = Detectors.standard(b);
        await().atMost(LIMIT).until(() -> atA.trusted().size() == 2);
        List<SuspicionChange> changes = new CopyOnWriteArrayList<>();
        atA.addListener(changes::add);
        atB.addListener(changes::add);

        for (int i = 0; i < 2 * ForkJoinPool.getCommonPoolParallelism() + 2; i++) {
            ForkJoinPool.commonPool().execute(this::block);
        }
        atA.addTrustListener(trusted -> block());
        Reductions.strongCompleteness(a, () -> {
            block();
            return Set.of();
        });
        Inbox flooded = Inbox.on(a);
        Inbox flooder = Inbox.on(b);
        flooder.context.execute(() -> flooder.context.every(ofMillis(10), () -> {
            for (int i = 0; i < 100; i++) {
                flooder.sendReliably(A, "x".repeat(100));
            }
        }));

        await().atMost(LIMIT).until(() -> flooded.received.size() > 1_000);
        await().atMost(LIMIT).during(ofMillis(2_500)).until(changes::isEmpty);
    }

    @Test
    void latenessIsReported() {
        Inbox inbox = Inbox.on(a);
        // A busy machine may have caused pauses of its own by then.
        CompletableFuture<Long> before = new CompletableFuture<>();

        inbox.context.execute(() -> {
            inbox.context.timer(() -> {}).armIn(0);
            before.complete(a.stats().pauses());
            block();
        });
        assertThat(before).succeedsWithin(LIMIT);
        await().atMost(LIMIT).during(ofMillis(300)).until(() -> a.stats().pauses() == before.join());
        released.countDown();

        await().atMost(LIMIT).until(() -> a.stats().pauses() > before.join());
    }

    @Test
    void garbageIsCountedAndLoggedOnceAndTheNodeLivesOn() throws IOException {
        StandardDetector detector = Detectors.standard(a);
        Random random = new Random(1);
        try (Logs logs = new Logs();
                DatagramSocket socket = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"))) {
            for (int length = 0; length < 100; length++) {
                byte[] garbage = new byte[length];
                random.nextBytes(garbage);
                socket.send(new DatagramPacket(garbage, length, socket.getLocalAddress(), port(a)));
            }

            await().atMost(LIMIT)
                    .until(() ->
                            a.stats().dropped(DropReason.MALFORMED) + a.stats().dropped(DropReason.UNKNOWN_VERSION)
                                    == 100);
            assertThat(logs.linesWith("MALFORMED")).hasSize(1);
        }
        Detectors.standard(b);
        await().atMost(LIMIT).until(() -> detector.trusted().contains(B));
    }

    @Test
    void listenerMayQueryAttachUnsubscribeAndClose() {
        StandardDetector detector = Detectors.standard(a);
        LeaderOracle leader = Reductions.leader(a, detector);
        CompletableFuture<List<Object>> returned = new CompletableFuture<>();

        detector.addListener(new Consumer<>() {
            @Override
            public void accept(SuspicionChange change) {
                QuorumOracle quorum = Quorums.majority(a);
                List<Object> answers = List.of(
                        detector.suspected(), detector.explain(B), leader.leaders(), quorum.quorum(), a.members());
                detector.removeListener(this);
                a.close();
                returned.complete(answers);
            }
        });
        detector.setFit(false);

        assertThat(returned).succeedsWithin(LIMIT);
        await().atMost(LIMIT).until(() -> threadsOf("-a").isEmpty());
    }

    @Test
    void blockedAndThrowingListenersHarmNobodyAndOverflowIsSignalled() {
        StandardDetector detector = Detectors.standard(a);
        List<Boolean> stuck = new CopyOnWriteArrayList<>();
        AtomicInteger heard = new AtomicInteger();
        AtomicInteger thrown = new AtomicInteger();
        Detectors.standard(b);
        detector.addListener(change -> {
            block();
            stuck.add(change.suspected());
        });
        detector.addListener(change -> {
            throw new IllegalStateException("call " + thrown.incrementAndGet());
        });
        detector.addListener(change -> heard.incrementAndGet());

        for (int change = 1; change <= 401; change++) {
            detector.setFit(change % 2 == 0);
            if (change % 100 == 1) {
                int expected = change;
                await().atMost(LIMIT).until(() -> heard.get() == expected && thrown.get() == expected);
            }
        }
        assertThat(a.stats().listenerOverflows()).isBetween(1L, 401L - 256);
        released.countDown();

        await().atMost(LIMIT).until(() -> stuck.size() > 250 && stuck.size() % 2 == 1 && stuck.get(stuck.size() - 1));
    }

    @Test
    void listenerThatNeverReturnsIsInterruptedThenAbandonedAndLogged() {
        CountDownLatch entered = new CountDownLatch(2);
        AtomicBoolean interrupted = new AtomicBoolean();
        a.addMembershipListener(change -> {
            entered.countDown();
            block();
        });
        Detectors.standard(a).addTrustListener(trusted -> {
            entered.countDown();
            try {
                released.await();
            } catch (InterruptedException e) {
                interrupted.set(true);
            }
        });
        await().atMost(LIMIT).until(() -> entered.getCount() == 0);

        try (Logs logs = new Logs()) {
            a.close();
            assertThat(logs.linesWith("abandons daemon thread")).isNotEmpty();
        }
        await().atMost(LIMIT).untilTrue(interrupted);
    }

    @Test
    void aThousandStartsAndClosesLeaveNoThreadSocketOrNode() throws IOException {
        String address = b.address();
        b.close();
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        List<WeakReference<Object>> closed = new ArrayList<>();
        long descriptors = openDescriptors();

        for (int cycle = 0; cycle < 1_000; cycle++) {
            closed.add(startAndClose(
                    Nodes.builder()
                            .id("b")
                            .bind(address)
                            .member("a", a.address())
                            .member("b"),
                    cycle));
        }

        assertThat(Sets.difference(Thread.getAllStackTraces().keySet(), before))
                .noneMatch(thread -> thread.getName().contains("fdkit"));
        await().atMost(LIMIT).until(() -> openDescriptors() <= descriptors + 5);
        await().atMost(LIMIT).until(() -> {
            System.gc();
            return closed.stream().allMatch(reference -> reference.get() == null);
        });
    }

    private static WeakReference<Object> startAndClose(NodeBuilder builder, int cycle) {
        Node node = builder.start();
        if (cycle % 3 == 0) {
            assertThatThrownBy(builder::start).isInstanceOf(UncheckedIOException.class);
        } else if (cycle % 3 == 1) {
            Reductions.leader(node, Detectors.standard(node)).addListener(leaders -> {});
        }
        node.close();
        node.close();
        // Every part of a node holds its counters.
        return new WeakReference<>(node.stats());
    }

    private static long openDescriptors() {
        return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                ? unix.getOpenFileDescriptorCount()
                : 0;
    }
}
