package org.fdkit.transport.inmem;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Text;
import org.fdkit.transport.inmem.internal.Links;
import org.fdkit.transport.inmem.internal.Switchboard;

/**
 * A network inside this JVM, whose links a test controls.
 *
 * <pre>{@code
 * try (InMemoryNetwork network = InMemoryNetwork.create()) {
 *     Node a = Nodes.builder().id("a").bind(network.address("a")).member("b", network.address("b"))...
 *     network.cutBothWays("a", "b");
 *     network.heal();
 * }
 * }</pre>
 *
 * <p>A plain address such as {@code mem://a} is on the {@linkplain #shared() shared} network. Endpoints are named by
 * what was given to {@link #address}; a fault may be set before they are bound, and outlasts their restarts. Faults act
 * on a datagram when it is sent. The verbs mean what they do in the testkit's {@code Simulation}. Thread-safe.
 */
public final class InMemoryNetwork implements AutoCloseable {
    private static final InMemoryNetwork SHARED = new InMemoryNetwork(Switchboard.shared());

    private final Switchboard switchboard;
    private final Links links;

    private InMemoryNetwork(Switchboard switchboard) {
        this.switchboard = switchboard;
        this.links = switchboard.links();
    }

    /** Returns a new network that no other test can disturb. It has broadcast, to every endpoint that is not cut off. */
    public static InMemoryNetwork create() {
        return new InMemoryNetwork(Switchboard.create());
    }

    /** Returns the network of plain addresses such as {@code mem://a}, which the whole JVM shares. */
    public static InMemoryNetwork shared() {
        return SHARED;
    }

    /**
     * Returns the address of the endpoint with this name on this network.
     *
     * @throws IllegalArgumentException if the name is empty, or holds {@code @}, {@code ?} or a control character
     */
    public String address(String name) {
        return switchboard.address(checked(name)).toString();
    }

    /** Drops all that {@code from} sends to {@code to}. The other direction is not affected. */
    public void cut(String from, String to) {
        links.cut(checked(from), checked(to));
    }

    /** Cuts both directions. */
    public void cutBothWays(String one, String other) {
        cut(one, other);
        cut(other, one);
    }

    /** Drops everything to and from an endpoint, as if its host had lost power, until {@link #heal()}. */
    public void isolate(String name) {
        links.isolate(checked(name));
    }

    /** Separates these endpoints from the rest, in place of any earlier partition. */
    public void partition(String... side) {
        partition(List.of(List.of(side)));
    }

    /**
     * Separates these sides from one another, in place of any earlier partition. Those not named form one more.
     *
     * @throws IllegalArgumentException if an endpoint is named twice
     */
    public void partition(List<? extends Collection<String>> sides) {
        Map<String, Integer> sideOf = new HashMap<>();
        for (int side = 0; side < sides.size(); side++) {
            for (String name : sides.get(side)) {
                checkArgument(sideOf.put(checked(name), side) == null, "%s is on two sides of the partition", name);
            }
        }
        links.partition(sideOf);
    }

    /** Ends one {@link #cut}, in that direction. */
    public void heal(String from, String to) {
        links.heal(checked(from), checked(to));
    }

    /** Ends every cut, isolation and partition. Each link's loss and delay stay. */
    public void heal() {
        links.heal();
    }

    /**
     * Holds back each datagram from one endpoint to another. Zero ends the delay.
     *
     * @throws IllegalArgumentException if the delay is negative
     */
    public void setDelay(String from, String to, Duration delay) {
        checkArgument(!delay.isNegative(), "delay (%s) must not be negative", delay);
        links.delay(checked(from), checked(to), Durations.nanos(delay));
    }

    /**
     * Loses each datagram from one endpoint to another with this probability. Zero ends the loss.
     *
     * @throws IllegalArgumentException if the probability is not between 0 and 1
     */
    public void setLoss(String from, String to, double probability) {
        checkArgument(probability >= 0 && probability <= 1, "probability (%s) must be between 0 and 1", probability);
        links.drop(checked(from), checked(to), probability);
    }

    /** Unbinds every endpoint, ends every fault and leaves no thread. Only the shared network can be used again. */
    @Override
    public void close() {
        switchboard.close();
    }

    private static String checked(String name) {
        checkArgument(
                !name.isEmpty()
                        && !name.contains("://")
                        && name.codePoints().noneMatch(c -> c == '@' || c == '?' || Text.isUnprintable(c)),
                "%s is not an endpoint's name: give the a of mem://a, without '@', '?' or control characters",
                Text.quote(name));
        return name;
    }
}
