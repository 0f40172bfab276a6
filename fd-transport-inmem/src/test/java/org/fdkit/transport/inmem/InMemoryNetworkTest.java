package org.fdkit.transport.inmem;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Sets;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.fdkit.spi.Address;
import org.fdkit.spi.Transport;
import org.fdkit.spi.TransportProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class InMemoryNetworkTest {
    private static final byte[] DATAGRAM = {1};

    private final TransportProvider provider =
            ServiceLoader.load(TransportProvider.class).findFirst().orElseThrow();
    private final InMemoryNetwork network = InMemoryNetwork.create();
    private final Map<String, Transport> ends = new TreeMap<>();
    private final List<String> arrivals = new CopyOnWriteArrayList<>();

    @BeforeEach
    void bindThree() throws IOException {
        for (String name : List.of("a", "b", "c")) {
            ends.put(name, open(network.address(name)));
        }
    }

    @AfterEach
    void closeNetwork() {
        network.close();
    }

    @Test
    void cutsAndHealsLinks() throws IOException {
        network.cut("a", "b");
        assertThat(workingLinks()).containsExactly("ac", "ba", "bc", "ca", "cb");
        network.cutBothWays("b", "c");
        assertThat(workingLinks()).containsExactly("ac", "ba", "ca");
        network.heal("c", "b");
        assertThat(workingLinks()).containsExactly("ac", "ba", "ca", "cb");
        network.setLoss("c", "a", 1);
        network.heal();
        assertThat(workingLinks()).containsExactly("ab", "ac", "ba", "bc", "cb");
    }

    @Test
    void partitionsAndIsolates() throws IOException {
        network.partition("a");
        assertThat(workingLinks()).containsExactly("bc", "cb");
        network.partition(List.of(Set.of("a", "b"), Set.of("c")));
        assertThat(workingLinks()).containsExactly("ab", "ba");
        network.heal();
        network.isolate("b");
        assertThat(workingLinks()).containsExactly("ac", "ca");
    }

    @Test
    void losesTheShareAskedFor() throws IOException {
        network.setLoss("a", "b", 0.3);
        for (int i = 0; i < 5000; i++) {
            send("a", "b");
        }
        assertThat(arrivals).hasSizeBetween(3200, 3800);
    }

    @Test
    void delayedDatagramsArriveLateAndTheirThreadEndsWithTheLastEndpoint() throws IOException {
        network.setDelay("a", "b", ofHours(1));
        network.setDelay("a", "c", ofMillis(5));
        send("a", "b");
        send("a", "c");

        await().until(() -> !arrivals.isEmpty());
        assertThat(arrivals).containsExactly("ac");
        assertThat(delayThreads()).isOne();
        ends.values().forEach(Transport::close);
        await().until(() -> delayThreads() == 0);
    }

    @Test
    void broadcastReachesWhoeverIsNotCutOff() throws IOException {
        network.cut("a", "c");

        assertThat(ends.get("a").broadcast(DATAGRAM)).isTrue();
        assertThat(arrivals).containsExactly("ab");
    }

    @Test
    void noHintCrossesACut() {
        ends.get("a").watch(ends.get("c").localAddress());
        ends.get("b").watch(ends.get("c").localAddress());
        network.cutBothWays("b", "c");

        ends.get("c").close();

        assertThat(arrivals).containsExactly("a lost c");
    }

    @Test
    void networksAreSeparateAndPlainAddressesShareOne() throws IOException {
        try (InMemoryNetwork shared = InMemoryNetwork.shared()) {
            Transport a = open("mem://a");
            Transport b = open(shared.address("b"));

            a.send(ends.get("b").localAddress(), DATAGRAM);
            ends.get("a").send(b.localAddress(), DATAGRAM);
            assertThat(a.broadcast(DATAGRAM)).isFalse();
            assertThat(arrivals).isEmpty();

            a.send(Address.parse("mem://b"), DATAGRAM);
            assertThat(arrivals).containsExactly("ab");
        }
    }

    @Test
    void refusesBadInputByName() {
        assertThatThrownBy(() -> network.setLoss("a", "b", Double.NaN)).hasMessageContaining("NaN");
        assertThatThrownBy(() -> network.setDelay("a", "b", ofSeconds(-1))).hasMessageContaining("PT-1S");
        assertThatThrownBy(() -> network.cut("mem://a", "b")).hasMessageContaining("\"mem://a\" is not");
        assertThatThrownBy(() -> network.partition(List.of(Set.of("a"), Set.of("a"))))
                .hasMessageContaining("a is on two sides");
        assertThatThrownBy(() -> open("mem://a?hints=off")).hasMessageContaining("unknown option [hints]");
        network.close();
        assertThatThrownBy(() -> open(network.address("a"))).hasMessageContaining("no open network");
    }

    private Transport open(String text) throws IOException {
        Address address = Address.parse(text);
        return provider.open(address, new Transport.Receiver() {
            @Override
            public void onDatagram(Address from, byte[] datagram) {
                arrivals.add(initial(from) + initial(address));
            }

            @Override
            public void onPeerGone(Address peer) {
                arrivals.add(initial(address) + " lost " + initial(peer));
            }
        });
    }

    private static String initial(Address address) {
        return address.location().substring(0, 1);
    }

    private void send(String from, String to) throws IOException {
        ends.get(from).send(ends.get(to).localAddress(), DATAGRAM);
    }

    private List<String> workingLinks() throws IOException {
        arrivals.clear();
        for (String from : ends.keySet()) {
            for (String to : Sets.difference(ends.keySet(), Set.of(from))) {
                send(from, to);
            }
        }
        return arrivals;
    }

    private static long delayThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("fdkit-mem"))
                .count();
    }
}
