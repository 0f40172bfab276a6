package org.fdkit.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import org.fdkit.Node;
import org.fdkit.spi.Address;
import org.fdkit.spi.Transport;
import org.fdkit.spi.TransportProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NodeBuilderTest {
    private static NodeBuilder builder() {
        return Nodes.builder().id("refused").bind("direct://refused");
    }

    @AfterEach
    void leavesNothingRunning() {
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("fdkit-refused"));
        builder().start().close();
    }

    @Test
    void unknownSchemeNamesThoseFoundAndTheArtifactToAdd() {
        assertThatThrownBy(() -> builder().bind("udp://127.0.0.1:0").start())
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll("'udp'", "[direct]", "org.fdkit:fd-transport-udp");
    }

    @Test
    void duplicateIdNamesBothAddresses() {
        assertThatThrownBy(() -> builder().member("b", "direct://one").member("b", "direct://two"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll("duplicate", "\"b\"", "direct://one", "direct://two");
    }

    @Test
    void selfMustBeAmongTheMembers() {
        assertThatThrownBy(() -> builder().member("b", "direct://b").start())
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll("refused", "[b]");
    }

    @Test
    void takenAddressIsNamed() {
        try (Node first = Nodes.builder().id("first").bind("direct://refused").start()) {
            assertThatThrownBy(() -> builder().start())
                    .isInstanceOf(UncheckedIOException.class)
                    .hasMessageContainingAll(first.address(), "in use");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1:7946", "udp://", "://x", "udp://x?flag"})
    void malformedAddressIsNamed(String address) {
        assertThatThrownBy(() -> builder().seed(address))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(address);
    }

    @Test
    void groupIsEitherFixedOrOpen() {
        assertThatThrownBy(() -> builder().member("refused").seed("direct://b").start())
                .hasMessageContainingAll("both members and seeds", "direct://b");
    }

    @Test
    void peersMustUseTheBoundScheme() {
        assertThatThrownBy(() -> builder().seed("mem://b").start())
                .hasMessageContainingAll("mem://b", "direct://refused");
    }

    @Test
    void twoMembersCannotShareAnAddress() {
        assertThatThrownBy(() -> builder()
                        .member("refused", "direct://x")
                        .member("b", "direct://x")
                        .start())
                .hasMessageContainingAll("refused and b", "direct://x");
    }

    @Test
    void metadataOverTheLimitIsRefused() {
        assertThatThrownBy(() -> builder().metadata("key", "v".repeat(600))).hasMessageContainingAll("605", "512");
    }

    @Test
    void metadataThatCanNeverFitADatagramIsRefused() {
        assertThatThrownBy(() -> builder()
                        .maxDatagramBytes(512)
                        .metadata("key", "v".repeat(500))
                        .start())
                .hasMessageContainingAll("metadata", "maxDatagramBytes (512)");
    }

    @Test
    void memberOverTheLimitIsRefused() {
        NodeBuilder builder = builder();
        for (int i = 0; i < Nodes.MAX_MEMBERS; i++) {
            builder.member("m" + i);
        }
        assertThatThrownBy(() -> builder.member("extra")).hasMessageContainingAll("extra", "10000");
    }

    @Test
    void nonPositiveDurationIsNamed() {
        assertThatThrownBy(() -> builder().forgetAfter(Duration.ZERO))
                .hasMessage("forgetAfter (PT0S) must be positive");
    }

    @Test
    void givenTransportMustServeTheBoundScheme() {
        assertThatThrownBy(() -> builder()
                        .transport(new DirectTransport())
                        .bind("other://x")
                        .start())
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll("'direct'", "other://x");
    }

    @Test
    void givenTransportNeedsNoServiceLoader() {
        TransportProvider unlisted = new TransportProvider() {
            @Override
            public String scheme() {
                return "unlisted";
            }

            @Override
            public Transport open(Address bind, Transport.Receiver receiver) throws IOException {
                return new DirectTransport().open(bind, receiver);
            }
        };

        try (Node node = builder().transport(unlisted).bind("unlisted://x").start()) {
            assertThat(node.address()).isEqualTo("unlisted://x");
        }
    }

    @Test
    void nullIsNamedAtTheCall() {
        assertThatNullPointerException()
                .isThrownBy(() -> builder().member("b", null))
                .withMessage("address of member b");
        assertThatNullPointerException()
                .isThrownBy(() -> builder().metadata("zone", null))
                .withMessageContaining("zone");
        assertThatNullPointerException()
                .isThrownBy(() -> builder().transport(null))
                .withMessage("transport");
    }
}
