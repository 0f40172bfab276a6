package org.fdkit.problem;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;

/**
 * Lets processes decide on proposed values, once for each named instance. Under consensus all decide alike; under k-set
 * agreement at most k values are decided. Thread-safe.
 *
 * @param <T> the type of the values
 */
public interface Agreement<T> {
    /**
     * Returns the instance with this name, which must be the same on every node. A name is good for one decision, ever.
     *
     * @throws IllegalArgumentException if the name is empty or too long
     */
    Instance<T> instance(String name);

    /**
     * One decision. The object is only a handle, and holds no state.
     *
     * @param <T> the type of the values
     */
    interface Instance<T> {
        /**
         * Proposes a value, and returns the decision, which may be another's value. A process that proposes again, or
         * after the decision, gets that same decision.
         *
         * <p>The future completes off the protocol thread. It has no time limit, and fails if the node closes first,
         * if its store or its registers fail, or with a {@link RejectedExecutionException} if too much is under way.
         * Neither a failure nor cancelling withdraws the value: it may still be decided.
         *
         * @throws IllegalArgumentException if the value is too large
         */
        CompletableFuture<T> propose(T value);
    }
}
