package dev.polytopic.spark.internal.catalyst;

import org.apache.spark.sql.catalyst.trees.TreeNode;
import scala.collection.IndexedSeq;
import scala.collection.Seq;

/**
 * The two abstract methods of a Catalyst node that name a collection, as Scala 2.12 declares them. A class that
 * implements this beside Scala 2.13's own gets both sets of signatures from javac, and so runs on either.
 *
 * @param <T> the kind of node
 */
interface Scala212Node<T extends TreeNode<T>> {
    Seq<T> children();

    T withNewChildrenInternal(IndexedSeq<T> children);
}
