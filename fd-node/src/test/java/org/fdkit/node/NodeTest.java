package org.fdkit.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.fdkit.DropReason;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.Protocol;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NodeTest {
    private final List<Node> started = new ArrayList<>();

    @AfterEach
    void closeAll() {
        started.forEach(Node::close);
    }

    private Node start(NodeBuilder builder) {
        Node node = builder.start();
        started.add(node);
        return node;
    }

    private static NodeBuilder open(String id) {
        return Nodes.builder().id(id).bind("direct://" + id);
    }

    private static NodeBuilder pair(String id) {
        return open(id).member("a", "direct://a").member("b", "direct://b");
    }

    @Test
    void deliversToThePeerAndToItself() {
        Mailbox a = Mailbox.on(start(pair("a")));
        Mailbox b = Mailbox.on(start(pair("b")));

        a.send("b", "hello");
        a.send("a", "note");

        await().untilAsserted(() -> assertThat(b.events).containsExactly("a: hello"));
        await().untilAsserted(() -> assertThat(a.events).containsExactly("a: note"));
    }

    @Test
    void firstMessageSurvivesTheHandshakeThatAKeyRequires() {
        KeyRing keys = KeyRing.of(KeyRing.generateKey());
        Mailbox a = Mailbox.on(start(pair("a").keys(keys)));
        Mailbox b = Mailbox.on(start(pair("b").keys(keys)));

        a.send("b", "hello");

        await().untilAsserted(() -> assertThat(b.events).containsExactly("a: hello"));
    }

    @Test
    void reliableMessageWaitsForThePeerToAttachItsChannel() {
        Mailbox a = Mailbox.on(start(pair("a")));
        Node late = start(pair("b"));
        String large = "x".repeat(500_000);

        a.sendReliably("b", large);
        await().until(() -> late.stats().dropped(DropReason.UNKNOWN_CHANNEL) > 0);
        Mailbox b = Mailbox.on(late);

        await().untilAsserted(() -> assertThat(b.events).containsExactly("a: " + large));
    }

    @Test
    void peerHearsOfTheGoodbyeAndOfTheNextLifeBeforeItsMessages() {
        Mailbox a = Mailbox.on(start(pair("a")));
        start(pair("b")).close();

        Mailbox.on(start(pair("b"))).send("a", "back");

        await().untilAsserted(() -> assertThat(a.events).containsExactly("b left", "b restarted", "b: back"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void joinersFindEachOtherThroughASeed(boolean keyed) {
        KeyRing keys = KeyRing.of(KeyRing.generateKey());
        for (String id : List.of("a", "b", "c", "d")) {
            NodeBuilder builder = open(id).seed("direct://a").metadata("zone", "z" + id);
            start(keyed ? builder.keys(keys) : builder);
        }
        await().untilAsserted(() -> assertThat(started).allSatisfy(node -> {
            assertThat(node.members()).hasSize(4);
            assertThat(node.metadata(ProcessId.of("c"))).containsExactly(Map.entry("zone", "zc"));
        }));

        started.get(3).close();

        await().untilAsserted(() -> assertThat(started.get(1).members()).hasToString("[a, b, c]"));
    }

    @Test
    void memberListedWithNoAddressIsFoundWhenItMakesContact() {
        Mailbox a = Mailbox.on(start(open("a").member("a").member("b")));
        a.sendReliably("b", "hello");

        Mailbox b = Mailbox.on(start(open("b").member("a", "direct://a").member("b")));

        await().untilAsserted(() -> assertThat(b.events).containsExactly("a: hello"));
    }

    @Test
    void onlyAnExposedNodeWithNoKeyWarnsAndOnlyOnce() {
        PrintStream original = System.err;
        ByteArrayOutputStream logged = new ByteArrayOutputStream();
        System.setErr(new PrintStream(logged, true, UTF_8));
        try {
            open("private").start().close();
            open("exposed").keys(KeyRing.of(KeyRing.generateKey())).start().close();
            open("exposed").start().close();
        } finally {
            System.setErr(original);
        }

        assertThat(logged.toString(UTF_8)).containsOnlyOnce("with no key").contains("direct://exposed");
    }

    @Test
    void secondInstanceNeedsAName() {
        Node node = start(pair("a"));
        Mailbox.on(node);

        assertThatThrownBy(() -> Mailbox.on(node))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("already runs mail", "named");
        assertThat(Mailbox.on(node.named("second")).context).hasToString("mail/second");
    }

    @Test
    void failedAttachFreesItsChannel() {
        Node node = start(pair("a"));

        assertThatThrownBy(() -> node.attach(Channel.of("mail"), context -> {
                    throw new IllegalArgumentException("bad option");
                }))
                .hasMessage("bad option");

        assertThat(Mailbox.on(node).events).isEmpty();
    }

    @Test
    void nodeCarriesOnAfterACheckedExceptionFromAnotherJvmLanguage() {
        Mailbox a = Mailbox.on(start(pair("a")));

        a.context.execute(() -> throwUndeclared(new Exception("undeclared")));
        a.send("a", "still here");

        await().untilAsserted(() -> assertThat(a.events).containsExactly("a: still here"));
    }

    @Test
    void errorFromAStoppingProtocolSkipsNeitherTheOthersNorTheGoodbye() {
        Mailbox a = Mailbox.on(start(pair("a")));
        Node b = start(pair("b"));
        Mailbox mailbox = Mailbox.on(b);
        b.attach(Channel.of("last words"), stoppingWith(() -> {
            mailbox.context.send(ProcessId.of("a"), mailbox.context.message().writeString("bye"));
        }));
        b.attach(Channel.of("broken"), stoppingWith(() -> {
            throw new NoClassDefFoundError("unloaded by its container");
        }));

        b.close();

        await().untilAsserted(() -> assertThat(a.events).containsExactly("b: bye", "b left"));
    }

    private static Function<Context, Protocol> stoppingWith(Runnable action) {
        return context -> new Protocol() {
            @Override
            public void start() {}

            @Override
            public void stop() {
                action.run();
            }
        };
    }

    @Test
    void errorInOffloadedWorkReachesItsCallback() {
        Context context = Mailbox.on(start(pair("a"))).context;
        CompletableFuture<Exception> failure = new CompletableFuture<>();
        Error error = new NoClassDefFoundError("a store's driver");

        context.execute(() -> context.offload(
                () -> {
                    throw error;
                },
                result -> {},
                failure::complete));

        await().untilAsserted(() -> assertThat(failure).isCompletedWithValueMatching(e -> error.equals(e.getCause())));
    }

    @Test
    void attachThatThrowsACheckedExceptionFreesItsChannel() {
        Node node = start(pair("a"));

        assertThatThrownBy(() ->
                        node.attach(Channel.of("mail"), context -> () -> throwUndeclared(new Exception("undeclared"))))
                .hasRootCauseMessage("undeclared");

        assertThat(Mailbox.on(node).events).isEmpty();
    }

    @SuppressWarnings("unchecked")
    private static <E extends Exception> void throwUndeclared(Exception e) throws E {
        throw (E) e;
    }

    @Test
    void closingAViewClosesTheNodeAndItsOtherViews() {
        Node node = start(pair("a"));
        Node other = node.named("other");
        assertThat(node.isClosed()).isFalse();

        node.named("view").close();

        assertThat(List.of(node, other)).allMatch(Node::isClosed);
    }

    @Test
    void closedNodeRefusesToAttach() {
        Node node = start(pair("a"));
        node.close();

        assertThatThrownBy(() -> Mailbox.on(node))
                .isInstanceOf(IllegalStateException.class)
                .hasMessage("node a is closed");
    }

    @Test
    void nodesThatDisagreeOnATermDropEachOthersMessages() {
        Node a = start(pair("a"));
        Node b = start(pair("b"));
        Mailbox sender = a.attach(Channel.of("mail").agreeingOn("f", 1), Mailbox::new);
        Mailbox receiver = b.attach(Channel.of("mail").agreeingOn("f", 2), Mailbox::new);

        sender.send("b", "hello");

        await().until(() -> a.stats().dropped(DropReason.DISAGREEMENT) > 0);
        assertThat(b.stats().dropped(DropReason.DISAGREEMENT)).isPositive();
        assertThat(receiver.events).isEmpty();
    }
}
