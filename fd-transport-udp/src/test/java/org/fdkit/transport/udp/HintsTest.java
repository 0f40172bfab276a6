package org.fdkit.transport.udp;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Iterables;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import org.fdkit.spi.Address;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The peer's side is played by plain sockets, so that each test decides what its kernel would do. */
class HintsTest {
    private static final int PATIENCE_MILLIS = 30_000;

    private Endpoint watcher;
    private ServerSocket listener;
    private Address peer;

    @BeforeEach
    void open() throws IOException {
        watcher = Endpoint.onLoopback();
        listen(0);
        peer = UdpAddresses.canonical((InetSocketAddress) listener.getLocalSocketAddress());
    }

    @AfterEach
    void close() throws IOException {
        watcher.close();
        listener.close();
    }

    @Test
    void aBreakAndThenARefusalIsAHint() throws Exception {
        watcher.transport.watch(peer);

        die(acceptWatcher());

        assertThat(watcher.nextHint()).isEqualTo(peer);
    }

    @Test
    void aResetByAProxyIsNoHint() throws Exception {
        watcher.transport.watch(peer);

        for (int i = 0; i < 8; i++) {
            reset(acceptWatcher());
        }

        acceptWatcher().close();
        assertThat(watcher.hints).isEmpty();
    }

    @Test
    void aDyingListenerThatStillTakesTheReconnectionDoesNotHideTheDeath() throws Exception {
        watcher.transport.watch(peer);
        reset(acceptWatcher());

        die(acceptWatcher());

        assertThat(watcher.nextHint()).isEqualTo(peer);
    }

    @Test
    void aPeerThatStartsLateIsNoHintAndIsWatchedThroughEachLife() throws Exception {
        listener.close();
        watcher.transport.watch(peer);

        for (int life = 0; life < 3; life++) {
            await().during(ofMillis(100)).until(watcher.hints::isEmpty);
            listen(listener.getLocalPort());
            die(acceptWatcher());
            assertThat(watcher.nextHint()).isEqualTo(peer);
        }
    }

    @Test
    void unwatchEndsTheConnection() throws Exception {
        watcher.transport.watch(peer);
        try (Socket connection = acceptWatcher()) {
            watcher.transport.unwatch(peer);

            assertThat(isEndedByOtherSide(connection)).isTrue();
        }
    }

    @Test
    void datagramsFlowWhenTheTcpPortIsTaken() throws Exception {
        try (Endpoint crowded = new Endpoint(peer.toString())) {
            watcher.send(peer, "hello");

            assertThat(crowded.nextDatagram()).startsWith("hello");
        }
    }

    @Test
    void hintsOffNeitherListensNorConnects() throws Exception {
        // Only a transport with hints looks for a port that is free for TCP too.
        Address free;
        try (Endpoint passing = Endpoint.onLoopback()) {
            free = passing.address();
        }
        try (Endpoint quiet = new Endpoint(free + "?hints=off");
                ServerSocket samePort = new ServerSocket()) {
            samePort.bind(quiet.socket());
            quiet.transport.watch(peer);

            listener.setSoTimeout(200);
            assertThatIOException().isThrownBy(listener::accept);
        }
    }

    @Test
    void holdsABoundedNumberOfConnections() throws Exception {
        List<Socket> connections = new ArrayList<>();
        try {
            for (int i = 0; i <= WatcherListener.MAX_CONNECTIONS; i++) {
                connections.add(new Socket(
                        watcher.socket().getAddress(), watcher.socket().getPort()));
            }
            assertThat(isEndedByOtherSide(Iterables.getLast(connections))).isTrue();
        } catch (SocketException e) {
            // The reset can overtake the return from connect.
            assertThat(connections).hasSize(WatcherListener.MAX_CONNECTIONS);
        } finally {
            for (Socket connection : connections) {
                connection.close();
            }
        }
    }

    @Test
    void aNewConnectionMakesTheListenerTestTheOlderOnes() throws Exception {
        try (Socket older = new Socket(
                        watcher.socket().getAddress(), watcher.socket().getPort());
                Socket newer = new Socket(
                        watcher.socket().getAddress(), watcher.socket().getPort())) {
            older.setSoTimeout(PATIENCE_MILLIS);

            assertThat(older.getInputStream().read()).isZero();
            assertThat(newer.getInputStream().available()).isZero();
        }
    }

    @Test
    void aWatcherKeepsAConnectionThatIsTested() throws Exception {
        watcher.transport.watch(peer);
        try (Socket connection = acceptWatcher()) {
            listener.close();

            connection.getOutputStream().write(0);

            await().during(ofMillis(200)).until(watcher.hints::isEmpty);
        }
        assertThat(watcher.nextHint()).isEqualTo(peer);
    }

    @Test
    void aKilledProcessBecomesAHint() throws Exception {
        Process victim = Jvm.running(Victim.class)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            Address address = Address.parse(victim.inputReader().readLine());
            watcher.transport.watch(address);
            // Watches start in order, so by the time this one has connected the victim's has too.
            watcher.transport.watch(peer);
            try (Socket connection = acceptWatcher()) {
                victim.destroyForcibly();

                assertThat(watcher.nextHint()).isEqualTo(address);
                assertThat(connection.getInputStream().available()).isZero();
            }
        } finally {
            victim.destroyForcibly();
        }
    }

    static final class Victim {
        public static void main(String[] args) throws IOException {
            System.out.println(Endpoint.onLoopback().address());
            System.in.read();
        }
    }

    private void listen(int port) throws IOException {
        listener = new ServerSocket(port, 8, InetAddress.getByName("127.0.0.1"));
        listener.setSoTimeout(PATIENCE_MILLIS);
    }

    /** Returns once the watcher, too, knows that the connection stands: it has since been through a whole select. */
    private Socket acceptWatcher() throws Exception {
        Socket connection = listener.accept();
        awaitTaskBetweenSelects();
        watcher.send(watcher.address(), "turn");
        watcher.nextDatagram();
        awaitTaskBetweenSelects();
        return connection;
    }

    private void awaitTaskBetweenSelects() throws IOException {
        try (ServerSocket marker = new ServerSocket(0, 1, listener.getInetAddress())) {
            marker.setSoTimeout(PATIENCE_MILLIS);
            Address address = UdpAddresses.canonical((InetSocketAddress) marker.getLocalSocketAddress());
            watcher.transport.watch(address);
            try (Socket connection = marker.accept()) {
                watcher.transport.unwatch(address);
                assertThat(isEndedByOtherSide(connection)).isTrue();
            }
        }
    }

    private void die(Socket connection) throws IOException {
        listener.close();
        reset(connection);
    }

    private static void reset(Socket connection) throws IOException {
        connection.setSoLinger(true, 0);
        connection.close();
    }

    private static boolean isEndedByOtherSide(Socket connection) throws IOException {
        connection.setSoTimeout(PATIENCE_MILLIS);
        try {
            return connection.getInputStream().read() < 0;
        } catch (SocketException reset) {
            return true;
        }
    }
}
