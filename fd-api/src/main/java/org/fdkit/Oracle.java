package org.fdkit;

import java.util.Optional;

/**
 * A source of knowledge about failures that states what it promises.
 *
 * <p>The library's oracles are thread-safe, and their queries neither block nor allocate. Each listener is called in
 * order, off the protocol thread and with no library lock held, and first learns the current state. A slow or throwing
 * listener harms nothing else; one that falls far behind has its oldest changes merged, and still ends on the current
 * state.
 *
 * <p>Anything that implements the one query method of an oracle can be wrapped by a reduction: a lambda, a class of your
 * own, a mock. It is sampled off the protocol thread, so it may block. An exception, a null, or an empty quorum or set
 * of leaders means "no answer yet". Only that method is read, so on a mock stub {@code suspected()} or
 * {@code leaders()}, not {@code isSuspected} or {@code leader()}.
 */
public interface Oracle {
    /** Returns what this oracle promises, if it promises anything. {@link Oracles#assume} declares a guarantee. */
    default Optional<Guarantee> guarantee() {
        return Optional.empty();
    }
}
