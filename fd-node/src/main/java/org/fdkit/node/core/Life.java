package org.fdkit.node.core;

import java.util.Random;
import org.fdkit.ProcessId;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Transport;

/** What every part of one running node shares: its settings, identity, clock, timers and counters. */
final class Life {
    final NodeConfig config;
    final Host host;
    final Transport transport;
    final ProcessId self;
    final long incarnation;
    final Random random;
    final Timers timers;
    final Diagnostics diagnostics;

    /** Set by any thread as soon as closing is asked for, which may be before the core shuts down. */
    volatile boolean closing;

    private long generation;

    Life(NodeConfig config, Host host, Transport transport) {
        this.config = config;
        this.host = host;
        this.transport = transport;
        this.self = config.id();
        long drawn = host.entropy();
        this.incarnation = drawn == 0 ? 1 : drawn;
        this.random = new Random(host.entropy());
        this.timers = new Timers(host::nanoTime);
        this.diagnostics = new Diagnostics(self, host);
    }

    long now() {
        return host.nanoTime();
    }

    long generation() {
        return generation;
    }

    void supersede(long earlierGeneration) {
        // Whatever a peer reports, the result must be a count that peers will read.
        generation = Math.max(generation, Math.min(earlierGeneration, MessageReader.MAX_COUNT - 1) + 1);
    }
}
