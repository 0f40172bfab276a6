package org.fdkit.examples;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.fdkit.Node;
import org.fdkit.node.NodeBuilder;
import org.fdkit.node.Nodes;

/** The scaffolding of the examples. In production each node is in a process of its own. */
final class Group implements AutoCloseable {
    private static final Duration PATIENCE = ofSeconds(60);

    private final List<Node> nodes = new ArrayList<>();

    /** Starts a fixed group. The system picks the ports, so each node knows only the addresses of those before it. */
    List<Node> startFixed(String... ids) {
        Map<String, String> known = new HashMap<>();
        for (String id : ids) {
            Node node = start(id, builder -> {
                for (String member : ids) {
                    if (known.containsKey(member)) {
                        builder.member(member, known.get(member));
                    } else {
                        builder.member(member);
                    }
                }
            });
            known.put(id, node.address());
        }
        return List.copyOf(nodes);
    }

    Node start(String id, Consumer<NodeBuilder> settings) {
        NodeBuilder builder = Nodes.builder().id(id).bind("udp://127.0.0.1:0");
        settings.accept(builder);
        Node node = builder.start();
        nodes.add(node);
        return node;
    }

    /** Holds the story until the group has caught up with it. An application would add a listener instead. */
    static void waitUntil(String what, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > PATIENCE.toNanos()) {
                throw new IllegalStateException("waited " + PATIENCE.toSeconds() + " s in vain until " + what);
            }
            LockSupport.parkNanos(ofMillis(10).toNanos());
        }
    }

    @Override
    public void close() {
        nodes.forEach(Node::close);
    }
}
