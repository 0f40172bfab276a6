package org.fdkit.testkit;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import org.fdkit.spi.Output;

/** The answer of a fake oracle. Any thread may change it, and subscribers run on that thread before the call returns. */
final class ManualOutput<T> implements Output<T> {
    private final Map<Object, Subscriber<T>> subscribers = new LinkedHashMap<>();
    private final Queue<Runnable> calls = new ArrayDeque<>();
    private volatile T value;
    private boolean calling;

    ManualOutput(T initial) {
        value = requireNonNull(initial, "initial");
    }

    @Override
    public T get() {
        return value;
    }

    @Override
    public synchronized void publish(T next) {
        T previous = value;
        if (!requireNonNull(next, "value").equals(previous)) {
            value = next;
            subscribers.values().forEach(subscriber -> calls.add(() -> subscriber.onChange(previous, next)));
            makeCalls();
        }
    }

    @Override
    public synchronized void subscribe(Object key, Subscriber<T> subscriber) {
        if (subscribers.putIfAbsent(key, subscriber) == null) {
            T current = value;
            calls.add(() -> subscriber.onChange(null, current));
            makeCalls();
        }
    }

    @Override
    public synchronized void unsubscribe(Object key) {
        subscribers.remove(key);
    }

    /** A change made by a listener waits its turn, so that every listener sees the same order. */
    private void makeCalls() {
        if (calling) {
            return;
        }
        calling = true;
        try {
            while (!calls.isEmpty()) {
                calls.remove().run();
            }
        } finally {
            calling = false;
        }
    }
}
