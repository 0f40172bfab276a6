package org.fdkit.node.core;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkNotNull;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.node.KeyRing;
import org.fdkit.node.NeighbourList;
import org.fdkit.node.NodeBuilder;
import org.fdkit.node.Nodes;
import org.fdkit.node.Resolver;
import org.fdkit.node.wire.Keys;
import org.fdkit.node.wire.Profile;
import org.fdkit.spi.Address;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Text;
import org.fdkit.spi.TransportProvider;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link NodeBuilder}. */
public final class NodeSpec implements NodeBuilder {
    private static final int MIN_DATAGRAM_BYTES = 512;
    private static final int MAX_DATAGRAM_BYTES = 65_000;
    private static final int MIN_MESSAGE_BYTES = 400;

    private final Function<NodeConfig, Node> launcher;
    private final Set<ProcessId> members = new TreeSet<>();
    private final Map<ProcessId, Address> addresses = new LinkedHashMap<>();
    private final Set<Address> seeds = new LinkedHashSet<>();
    private Map<String, String> metadata = Map.of();
    private @Nullable ProcessId id;
    private @Nullable Address bind;
    private @Nullable TransportProvider transport;
    private @Nullable Address advertise;
    private @Nullable Roster sharedRoster;
    private String cluster = "fdkit";
    private @Nullable Keys keys;
    private int maxDatagramBytes = 1_200;
    private Duration forgetAfter = Duration.ofMinutes(5);
    private @Nullable Resolver resolver;
    private @Nullable NeighbourList neighbours;

    /** Starts a description for a driver that takes {@link #config()} and runs the node itself. */
    public NodeSpec() {
        this(config -> {
            throw new IllegalStateException("node " + config.id() + " is started by its simulation, not by start()");
        });
    }

    /** Starts a description that {@link #start} hands to the launcher. */
    public NodeSpec(Function<NodeConfig, Node> launcher) {
        this.launcher = launcher;
    }

    @Override
    public NodeSpec id(String name) {
        id = ProcessId.of(requireNonNull(name, "id"));
        return this;
    }

    @Override
    public NodeSpec bind(String address) {
        bind = Address.parse(requireNonNull(address, "address to bind"));
        return this;
    }

    @Override
    public NodeSpec transport(TransportProvider provider) {
        transport = requireNonNull(provider, "transport");
        return this;
    }

    @Override
    public NodeSpec advertise(String address) {
        advertise = Address.parse(requireNonNull(address, "address to advertise"));
        return this;
    }

    @Override
    public NodeSpec member(String name, String address) {
        Address parsed = Address.parse(checkNotNull(address, "address of member %s", name));
        ProcessId member = addMember(name, parsed.toString());
        // Port 0 stands for one that the system has yet to choose.
        if (!parsed.location().endsWith(":0")) {
            addresses.put(member, parsed);
        }
        return this;
    }

    @Override
    public NodeSpec member(String name) {
        addMember(name, "no address");
        return this;
    }

    private ProcessId addMember(String name, String where) {
        ProcessId member = ProcessId.of(requireNonNull(name, "member id"));
        checkArgument(
                !members.contains(member),
                "duplicate member id %s: listed with %s and again with %s",
                Text.quote(name),
                Objects.toString(addresses.get(member), "no address"),
                where);
        checkArgument(
                members.size() < Nodes.MAX_MEMBERS,
                "member %s is one too many: a group has at most %s",
                Text.quote(name),
                Nodes.MAX_MEMBERS);
        members.add(member);
        return member;
    }

    /** Fixes the group, in place of calls to {@code member}. */
    public NodeSpec roster(Roster roster) {
        sharedRoster = roster;
        return this;
    }

    @Override
    public NodeSpec seed(String address) {
        seeds.add(Address.parse(requireNonNull(address, "seed")));
        return this;
    }

    @Override
    public NodeSpec cluster(String name) {
        checkArgument(
                !requireNonNull(name, "cluster").isBlank(), "cluster name %s must not be blank", Text.quote(name));
        cluster = name;
        return this;
    }

    @Override
    public NodeSpec keys(KeyRing ring) {
        keys = Keys.of(ring);
        return this;
    }

    @Override
    public NodeSpec metadata(String key, String value) {
        Map<String, String> next = new TreeMap<>(metadata);
        next.put(requireNonNull(key, "metadata key"), checkNotNull(value, "value of metadata entry %s", key));
        int bytes = Profile.metadataBytes(next);
        checkArgument(
                bytes <= Nodes.MAX_METADATA_BYTES,
                "metadata entry %s brings the total to %s bytes; the limit is %s",
                Text.quote(key),
                bytes,
                Nodes.MAX_METADATA_BYTES);
        metadata = next;
        return this;
    }

    @Override
    public NodeSpec maxDatagramBytes(int bytes) {
        checkArgument(
                bytes >= MIN_DATAGRAM_BYTES && bytes <= MAX_DATAGRAM_BYTES,
                "maxDatagramBytes (%s) must be from %s to %s",
                bytes,
                MIN_DATAGRAM_BYTES,
                MAX_DATAGRAM_BYTES);
        maxDatagramBytes = bytes;
        return this;
    }

    @Override
    public NodeSpec forgetAfter(Duration duration) {
        forgetAfter = Durations.requirePositive("forgetAfter", duration);
        return this;
    }

    @Override
    public NodeSpec resolver(Resolver value) {
        resolver = requireNonNull(value, "resolver");
        return this;
    }

    @Override
    public NodeSpec neighbours(NeighbourList value) {
        neighbours = requireNonNull(value, "neighbours");
        return this;
    }

    @Override
    public Node start() {
        return launcher.apply(config());
    }

    /** Returns the settings, once they are found to fit together. */
    public NodeConfig config() {
        if (id == null || bind == null) {
            throw new IllegalArgumentException(
                    id == null
                            ? "a node needs an id: call id(name)"
                            : "node " + id
                                    + " needs an address: call bind(address), for instance with udp://127.0.0.1:7946");
        }
        Roster roster = members.isEmpty() ? sharedRoster : new Roster(members, addresses);
        if (roster != null) {
            checkArgument(
                    roster.members().contains(id),
                    "node %s is missing from its own members %s; list every member, this process too",
                    Text.quote(id.name()),
                    roster.members());
            checkArgument(
                    seeds.isEmpty(),
                    "node %s has both members and seeds %s; a group is either fixed or open",
                    id,
                    seeds);
        }
        checkAddresses(bind);
        NodeConfig config = new NodeConfig(
                id,
                bind,
                transport,
                advertise,
                roster,
                List.copyOf(seeds),
                cluster,
                keys,
                metadata,
                maxDatagramBytes,
                forgetAfter,
                resolver,
                neighbours);
        checkArgument(
                config.maxMessageBytes() >= MIN_MESSAGE_BYTES,
                "maxDatagramBytes (%s) leaves %s bytes for a message beside the id %s, but %s are needed",
                maxDatagramBytes,
                config.maxMessageBytes(),
                Text.quote(id.name()),
                MIN_MESSAGE_BYTES);
        return config;
    }

    private void checkAddresses(Address bound) {
        List<Address> given = new ArrayList<>(seeds);
        Map<Address, ProcessId> owners = new HashMap<>();
        addresses.forEach((member, address) -> {
            ProcessId other = owners.put(address, member);
            checkArgument(other == null, "members %s and %s both have the address %s", other, member, address);
            given.add(address);
        });
        if (advertise != null) {
            given.add(advertise);
        }
        for (Address address : given) {
            checkArgument(
                    address.scheme().equals(bound.scheme()),
                    "address %s cannot be used from %s: a node has one transport, so the schemes must match",
                    address,
                    bound);
        }
    }
}
