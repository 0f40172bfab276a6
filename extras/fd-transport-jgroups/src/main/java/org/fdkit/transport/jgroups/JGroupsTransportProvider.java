package org.fdkit.transport.jgroups;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.fdkit.spi.Address;
import org.fdkit.spi.Text;
import org.fdkit.spi.Transport;
import org.fdkit.spi.TransportProvider;
import org.jgroups.JChannel;
import org.jspecify.annotations.Nullable;

/**
 * Runs a node over a JGroups channel. The address {@code jgroups://a} means the channel whose logical name is {@code a}.
 *
 * <p>A node that binds {@code jgroups://a?stack=tcp.xml&cluster=orders} opens a channel of its own from that stack file,
 * and closes it in the end. One whose transport is {@link #sharing} uses the application's.
 */
public final class JGroupsTransportProvider implements TransportProvider {
    static final String SCHEME = "jgroups";

    private static final String STACK = "stack";
    private static final String CLUSTER = "cluster";

    private final @Nullable JChannel shared;

    /** Creates the provider that {@link java.util.ServiceLoader} finds, which gives each node a channel of its own. */
    public JGroupsTransportProvider() {
        shared = null;
    }

    private JGroupsTransportProvider(JChannel shared) {
        this.shared = shared;
    }

    /**
     * Returns a provider for {@code NodeBuilder.transport} that shares the channel. The node binds {@code jgroups://}
     * and the channel's name. The application's receiver sees none of the node's messages, and the channel stays open
     * when the node closes. One channel carries one node at a time.
     *
     * @throws IllegalArgumentException if the channel is not connected, or its stack has no {@code FORK}
     */
    public static TransportProvider sharing(JChannel channel) {
        checkArgument(
                requireNonNull(channel, "channel").isConnected(),
                "the channel is %s; connect it first",
                channel.getState());
        // Inserting one here would hand the node's messages to the application on peers that have yet to do the same.
        checkArgument(
                Forks.isSupportedBy(channel),
                "channel %s has no FORK, which keeps the node's messages from the application's; add <FORK/> at the"
                        + " top of the stack on every member",
                Text.quote(channel.getName()));
        return new JGroupsTransportProvider(channel);
    }

    @Override
    public String scheme() {
        return SCHEME;
    }

    @Override
    public Transport open(Address bind, Transport.Receiver receiver) throws IOException {
        return shared == null ? openOwn(bind, receiver) : openShared(shared, bind, receiver);
    }

    private static Transport openShared(JChannel channel, Address bind, Transport.Receiver receiver)
            throws IOException {
        checkArgument(
                bind.location().equals(channel.getName()),
                "address %s does not name the shared channel, which is %s",
                bind,
                Text.quote(channel.getName()));
        checkArgument(
                bind.options().isEmpty(),
                "address %s has the options %s; a shared channel takes none",
                bind,
                bind.options().keySet());
        return JGroupsTransport.open(bind, channel, false, receiver);
    }

    private static Transport openOwn(Address bind, Transport.Receiver receiver) throws IOException {
        for (String option : bind.options().keySet()) {
            checkArgument(
                    option.equals(STACK) || option.equals(CLUSTER),
                    "address %s has the option '%s'; a channel from a stack file takes only 'stack' and 'cluster'",
                    bind,
                    option);
        }
        JChannel own = connect(bind);
        try {
            return JGroupsTransport.open(bind, own, true, receiver);
        } catch (IOException | RuntimeException e) {
            own.close();
            throw e;
        }
    }

    private static JChannel connect(Address bind) throws IOException {
        // JGroups' own default multicasts on the local network, which nobody should get without asking.
        String stack = bind.options().getOrDefault(STACK, "");
        checkArgument(
                !stack.isBlank(),
                "address %s names no channel: add ?stack=FILE, or call transport(JGroupsTransportProvider.sharing(channel))",
                bind);
        String cluster = bind.options().getOrDefault(CLUSTER, "fdkit");
        checkArgument(!cluster.isBlank(), "option 'cluster' of %s must not be blank", bind);
        JChannel channel = null;
        try {
            channel = new JChannel(stack);
            return channel.name(bind.location()).connect(cluster);
        } catch (Exception e) {
            if (channel != null) {
                channel.close();
            }
            throw new IOException("JGroups stack " + Text.quote(stack) + " did not start: " + e, e);
        }
    }
}
