package org.fdkit.transport.udp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import org.fdkit.spi.Address;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What must not touch a real network runs in a network namespace that vanishes with its process. Needs root. */
@Tag("namespaces")
class NamespaceTest {
    /** Two separate links, each a veth interface whose other end is up but unused. */
    private static final String SET_UP = """
            set -e
            ip link set lo up
            for i in 1 2; do
              ip link add link$i type veth peer name far$i
              ip link set link$i addrgenmode none
              ip address add 10.0.$i.1/24 dev link$i
              ip address add fd00:$i::1/64 dev link$i nodad
              ip link set far$i up
              ip link set link$i up
            done
            until [ "$(ip -6 route show table local type multicast | grep -c link)" -ge 2 ]; do sleep 0.1; done
            exec "$@"
            """;

    @ParameterizedTest
    @ValueSource(classes = {Broadcast.class, Wildcard.class})
    void holdsInANamespace(Class<?> scenario) throws Exception {
        Process process = Jvm.running(scenario, "timeout", "120", "unshare", "--net", "sh", "-c", SET_UP, "sh")
                .redirectErrorStream(true)
                .start();

        String output = new String(process.getInputStream().readAllBytes(), UTF_8);

        assertThat(process.waitFor()).as(output).isZero();
    }

    static final class Broadcast {
        public static void main(String[] args) throws Exception {
            reachesNeighboursOnly("0.0.0.0", "10.0.1.1", "10.0.2.1");
            reachesNeighboursOnly("[::]", "[fd00:1::1]", "[fd00:2::1]");
        }

        private static void reachesNeighboursOnly(String wildcard, String first, String second) throws Exception {
            try (Endpoint left = new Endpoint("udp://" + first + ":7001?broadcast=link1");
                    Endpoint middle = new Endpoint("udp://" + wildcard + ":7002?broadcast=link1,link2");
                    Endpoint right = new Endpoint("udp://" + second + ":7003?broadcast=link2")) {
                assertThat(left.transport.broadcast("left".getBytes(UTF_8))).isTrue();
                assertThat(middle.nextDatagram()).isEqualTo("left from " + left.address());

                middle.transport.broadcast("middle".getBytes(UTF_8));
                assertThat(left.nextDatagram()).isEqualTo("middle from udp://" + first + ":7002");
                assertThat(right.nextDatagram()).isEqualTo("middle from udp://" + second + ":7002");

                right.transport.broadcast("right".getBytes(UTF_8));
                assertThat(middle.nextDatagram()).isEqualTo("right from " + right.address());
                await().during(ofMillis(300)).until(() -> left.datagrams.isEmpty() && right.datagrams.isEmpty());
            }
        }
    }

    static final class Wildcard {
        public static void main(String[] args) throws Exception {
            try (Endpoint both = new Endpoint("udp://[::]:7000")) {
                assertThat(both.transport.isExposed()).isTrue();
                for (String host : List.of("10.0.1.1", "[fd00:1::1]")) {
                    try (Endpoint peer = new Endpoint("udp://" + host + ":0")) {
                        assertThat(peer.transport.isExposed()).isTrue();
                        peer.send(Address.parse("udp://" + host + ":7000"), "there");
                        assertThat(both.nextDatagram()).isEqualTo("there from " + peer.address());
                        both.send(peer.address(), "back");
                        assertThat(peer.nextDatagram()).isEqualTo("back from udp://" + host + ":7000");
                    }
                }
            }
        }
    }
}
