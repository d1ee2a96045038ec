package dev.pawl.internal.cluster;

import akka.actor.typed.ActorRef;

/**
 * The one message of Pawl's own that crosses the network: a piece of a {@link Link}'s traffic, below Artery's limit.
 *
 * @param serial counts from 1; 0 marks a frame that only acknowledges, or greets, and those below it probe for losses
 * @param acknowledged the last frame that the sender has received in order
 * @param last whether the piece ends a message
 */
public record Frame(ActorRef<Frame> sender, long serial, long acknowledged, boolean last, byte[] bytes)
        implements Hub.Command, Node.Command {}
