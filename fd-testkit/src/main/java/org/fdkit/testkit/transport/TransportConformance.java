package org.fdkit.testkit.transport;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.fdkit.spi.Address;
import org.fdkit.spi.Transport;
import org.fdkit.spi.TransportProvider;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * The contract of {@link Transport} and {@link TransportProvider}, as JUnit 5 tests. Extend it once per transport:
 *
 * <pre>{@code
 * class MyTransportTest extends TransportConformance {
 *     protected TransportProvider provider() { return new MyTransportProvider(); }
 *     protected Address freeAddress() { return Address.parse("my://127.0.0.1:0"); }
 * }
 * }</pre>
 *
 * <p>A transport may lose datagrams, so each is sent again until it arrives. Do not run other tests in parallel with
 * these: one of them looks for threads left behind.
 */
public abstract class TransportConformance {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final long RESEND_MILLIS = 50;
    private static final int NODE_DATAGRAM_BYTES = 1200;

    private final List<Transport> opened = new ArrayList<>();
    private final Random random = new Random(1);

    /** For subclasses. */
    protected TransportConformance() {}

    /** Returns the provider under test. */
    protected abstract TransportProvider provider();

    /** Returns an address that can be bound now. The transports opened on such addresses must reach each other. */
    protected abstract Address freeAddress();

    /** Tells whether closing a watched transport gives its watchers a hint. False unless overridden. */
    protected boolean givesHints() {
        return false;
    }

    /** Tells whether an address in use is refused. Override where the medium cannot tell; the node reports the clash. */
    protected boolean refusesTakenAddress() {
        return true;
    }

    /** Closes what the test opened. */
    @AfterEach
    final void closeTransports() {
        opened.forEach(Transport::close);
    }

    /** Peers are given the local address as text. */
    @Test
    final void localAddressIsAValidPeerAddress() throws IOException {
        Address local = open().address();

        assertEquals(provider().scheme(), local.scheme());
        assertEquals(local, Address.parse(local.toString()));
        assertNotEquals(local, open().address());
        provider().validate(local);
    }

    /** Every size that a node sends arrives whole. */
    @Test
    final void deliversDatagramsUnaltered() throws Exception {
        End sender = open();
        End receiver = open();

        for (int size : new int[] {1, 2, 127, 128, 255, 256, 257, NODE_DATAGRAM_BYTES}) {
            deliver(sender, sender.resolve(receiver), receiver, size);
        }
    }

    /** The node compares source addresses with resolved ones, and replies to them. */
    @Test
    final void sourceAddressIsCanonicalAndTakesReplies() throws Exception {
        End first = open();
        End second = open();

        Address source = deliver(first, first.resolve(second), second, 16).from;

        assertEquals(second.resolve(first), source);
        deliver(second, source, first, 16);
    }

    /** A burst may be thinned and reordered, but what arrives is what was sent, in arrays that are never reused. */
    @Test
    final void neitherSplitsNorJoinsNorOverwritesDatagrams() throws Exception {
        End sender = open();
        End receiver = open();
        Address to = sender.resolve(receiver);
        Set<ByteBuffer> sent = new HashSet<>();
        sent.add(ByteBuffer.wrap(deliver(sender, to, receiver, 16).bytes.clone()));

        for (int i = 0; i < 100; i++) {
            byte[] datagram = randomBytes(1 + random.nextInt(NODE_DATAGRAM_BYTES));
            sent.add(ByteBuffer.wrap(datagram.clone()));
            sender.offer(to, datagram);
        }
        sent.add(ByteBuffer.wrap(deliver(sender, to, receiver, 16).bytes.clone()));

        assertTrue(receiver.history.size() > 2, "none of the burst arrived");
        for (Received received : receiver.history) {
            assertArrayEquals(received.copy, received.bytes, "the transport changed an array that it had handed over");
            assertTrue(sent.contains(ByteBuffer.wrap(received.bytes)), "a datagram arrived that was never sent");
        }
    }

    /** A datagram goes to its addressee alone. */
    @Test
    final void deliversToNobodyElse() throws Exception {
        End sender = open();
        End receiver = open();
        End bystander = open();

        deliver(sender, sender.resolve(receiver), receiver, 16);
        deliver(sender, sender.resolve(bystander), bystander, 32);

        assertTrue(bystander.history.stream().allMatch(received -> received.bytes.length == 32), "misdelivered");
    }

    /** Sending to dead peers is a failure detector's daily work. */
    @Test
    final void sendingToADeadPeerNeitherBlocksNorBreaksTheTransport() throws Exception {
        End sender = open();
        End dead = open();
        End alive = open();
        Address grave = sender.resolve(dead);
        dead.transport().close();

        assertTimeoutPreemptively(PATIENCE, () -> {
            for (int i = 0; i < 2000; i++) {
                sender.offer(grave, new byte[NODE_DATAGRAM_BYTES]);
            }
        });

        deliver(sender, sender.resolve(alive), alive, 16);
    }

    /** An interrupt closes an interruptible channel, which a transport must not let happen. */
    @Test
    final void survivesAnInterruptedSender() throws Exception {
        End sender = open();
        End receiver = open();
        Address to = sender.resolve(receiver);

        Thread.currentThread().interrupt();
        try {
            sender.offer(to, randomBytes(8));
        } finally {
            assertTrue(Thread.interrupted(), "send swallowed the interrupt");
        }

        deliver(sender, to, receiver, 16);
    }

    /** A failed bind does not disturb the holder of the address. */
    @Test
    final void refusesAnAddressInUse() throws Exception {
        assumeTrue(refusesTakenAddress());
        End holder = open();

        assertThrows(IOException.class, () -> open(holder.address()));

        End sender = open();
        deliver(sender, sender.resolve(holder), holder, 16);
    }

    /** A node can restart at once on its old address, even if the thread that closed it was interrupted. */
    @Test
    final void addressIsFreeWhenCloseReturns() throws Exception {
        End sender = open();
        End life = open();
        Address address = life.address();

        for (int i = 0; i < 5; i++) {
            deliver(sender, sender.resolve(life), life, 16);
            if (i % 2 == 1) {
                Thread.currentThread().interrupt();
            }
            life.transport().close();
            assertEquals(i % 2 == 1, Thread.interrupted(), "close changed the interrupt flag");
            life = open(address);
        }
    }

    /** Closing twice does not take the address from its next holder. */
    @Test
    final void closeIsIdempotent() throws Exception {
        End old = open();
        Address address = old.address();
        old.transport().close();
        End successor = open(address);

        old.transport().close();

        End sender = open();
        deliver(sender, sender.resolve(successor), successor, 16);
        assertTrue(old.history.isEmpty(), "a closed transport delivered a datagram");
    }

    /** Nothing keeps running. Threads that a first transport starts for the whole JVM are not counted. */
    @Test
    final void leavesNoThreadBehind() throws Exception {
        exchangeAndClose();
        Set<Thread> before = Thread.getAllStackTraces().keySet();

        exchangeAndClose();

        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            if (!before.contains(thread)) {
                // A pool reports that it has terminated just before its last thread ends.
                thread.join(1000);
                assertFalse(thread.isAlive(), () -> "thread " + thread.getName() + " outlived close");
            }
        }
    }

    /** Watching is optional, but must always be harmless. */
    @Test
    final void givesNoHintAboutALivePeer() throws Exception {
        End watcher = open();
        End peer = open();
        Address watched = watcher.resolve(peer);

        watcher.transport().unwatch(watched);
        watcher.transport().watch(watched);
        watcher.transport().watch(watched);
        deliver(peer, peer.resolve(watcher), watcher, 16);
        watcher.transport().unwatch(watched);
        deliver(watcher, watched, peer, 16);

        assertEquals(List.of(), List.copyOf(watcher.hints));
    }

    /** A watch takes an unknown time to become effective, so the peer is given longer and longer lives. */
    @Test
    final void hintsThatAWatchedPeerIsGone() throws Exception {
        assumeTrue(givesHints());
        End watcher = open();

        for (int exchanges = 1; exchanges <= 1024; exchanges *= 2) {
            End peer = open();
            Address watched = watcher.resolve(peer);
            watcher.transport().watch(watched);
            for (int i = 0; i < exchanges; i++) {
                deliver(peer, peer.resolve(watcher), watcher, 16);
            }
            peer.transport().close();
            if (watched.equals(watcher.hints.poll(1, TimeUnit.SECONDS))) {
                return;
            }
        }
        fail("no hint named the closed peer");
    }

    private void exchangeAndClose() throws Exception {
        End first = open();
        End second = open();
        first.transport().watch(first.resolve(second));
        deliver(first, first.resolve(second), second, 16);
        closeTransports();
    }

    private End open() throws IOException {
        return open(freeAddress());
    }

    private End open(Address bind) throws IOException {
        End end = new End();
        end.transport = provider().open(bind, end);
        opened.add(end.transport);
        return end;
    }

    private byte[] randomBytes(int size) {
        byte[] bytes = new byte[size];
        random.nextBytes(bytes);
        return bytes;
    }

    private Received deliver(End sender, Address to, End receiver, int size) throws InterruptedException {
        byte[] datagram = randomBytes(size);
        long start = System.nanoTime();
        while (System.nanoTime() - start < PATIENCE.toNanos()) {
            sender.offer(to, datagram.clone());
            Received received;
            while ((received = receiver.inbox.poll(RESEND_MILLIS, TimeUnit.MILLISECONDS)) != null) {
                if (Arrays.equals(received.copy, datagram)) {
                    return received;
                }
            }
        }
        throw new AssertionError(
                "a datagram of " + size + " bytes to " + to + " never arrived intact", sender.lastRefusal);
    }

    private static final class Received {
        final Address from;
        final byte[] bytes;
        final byte[] copy;

        Received(Address from, byte[] bytes) {
            this.from = from;
            this.bytes = bytes;
            this.copy = bytes.clone();
        }
    }

    /** A transport and all that it has delivered. */
    private static final class End implements Transport.Receiver {
        final BlockingQueue<Received> inbox = new LinkedBlockingQueue<>();
        final Queue<Received> history = new ConcurrentLinkedQueue<>();
        final BlockingQueue<Address> hints = new LinkedBlockingQueue<>();

        @Nullable
        Transport transport;

        @Nullable
        IOException lastRefusal;

        @Override
        public void onDatagram(Address from, byte[] datagram) {
            Received received = new Received(from, datagram);
            history.add(received);
            inbox.add(received);
        }

        @Override
        public void onPeerGone(Address peer) {
            hints.add(peer);
        }

        Transport transport() {
            return requireNonNull(transport);
        }

        Address address() {
            return transport().localAddress();
        }

        Address resolve(End peer) throws IOException {
            Address address = peer.address();
            return transport().needsResolving(address)
                    ? transport().resolve(address).get(0)
                    : address;
        }

        /** Sends as the node does, for which a refusal is one more lost datagram. */
        void offer(Address to, byte[] datagram) {
            try {
                transport().send(to, datagram);
            } catch (IOException e) {
                lastRefusal = e;
            }
        }
    }
}
