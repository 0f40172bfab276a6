package org.fdkit.spring;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.problem.Lease;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.SmartLifecycle;

/**
 * Publishes changes as application events. It starts once every bean can listen and before those that do work, and stops
 * after them; listeners first learn the current state, so nothing that happened earlier is missed.
 */
final class EventRelay implements SmartLifecycle {
    private static final Logger LOG = LoggerFactory.getLogger(EventRelay.class);

    private final Running running;
    private final ApplicationEventPublisher publisher;
    private final List<Runnable> removals = new ArrayList<>();

    EventRelay(Running running, ApplicationEventPublisher publisher) {
        this.running = running;
        this.publisher = publisher;
    }

    @Override
    public synchronized void start() {
        Node node = running.node();
        Consumer<Object> publish = publisher::publishEvent;
        Consumer<Set<ProcessId>> publishLeaders = leaders -> publish.accept(LeaderChange.of(leaders, node.id()));
        relay(publish, node::addMembershipListener, node::removeMembershipListener);
        running.detector().ifPresent(oracle -> relay(publish, oracle::addListener, oracle::removeListener));
        running.leader().ifPresent(oracle -> relay(publishLeaders, oracle::addListener, oracle::removeListener));
        running.quorum().ifPresent(oracle -> relay(publish, oracle::addListener, oracle::removeListener));
        running.lease().ifPresent(lease -> relay(new Tenures(), lease::addListener, lease::removeListener));
    }

    @Override
    public synchronized void stop() {
        removals.forEach(Runnable::run);
        removals.clear();
    }

    @Override
    public synchronized boolean isRunning() {
        return !removals.isEmpty();
    }

    @Override
    public int getPhase() {
        return Integer.MIN_VALUE;
    }

    private <L> void relay(L listener, Consumer<L> add, Consumer<L> remove) {
        try {
            add.accept(listener);
            removals.add(() -> remove.accept(listener));
        } catch (UnsupportedOperationException pollOnly) {
            LOG.info("No application events: {}", pollOnly.getMessage());
        }
    }

    private final class Tenures implements Lease.Listener {
        @Override
        public void onGained(long token) {
            publisher.publishEvent(LeaseChange.gained(token));
        }

        @Override
        public void onLost(long token) {
            publisher.publishEvent(LeaseChange.lost(token));
        }
    }
}
