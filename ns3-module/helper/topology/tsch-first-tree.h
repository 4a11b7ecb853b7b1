// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FIRST_TREE_H
#define TSCH_FIRST_TREE_H

#include "ns3/tsch-medium.h"
#include "ns3/tsch-network.h"

namespace ns3::tsch
{

namespace detail
{

/// Sees to it that no leaf is a parent. Where the tree is fixed, it throws a ConfigError instead.
void AvoidLeaves(Network& network, bool isRouted);

/**
 * Under a routing protocol the tree only gives each node its first time source, which it must be
 * able to hear. Where the topology's range has misjudged that, this derives the tree again from the
 * radio's own links. It warns of the nodes that none of them reaches.
 *
 * @param network its tree may lack nodes
 * @param medium configured for it
 * @param reach what the medium's Configure() returned
 */
void FitFirstTree(Network& network, Medium& medium, const Adjacency& reach, ChannelSet channels);

/**
 * Where nodes differ in their radios, the topology's one range misjudges links. Under fixed routes
 * this derives the tree again from the links that work both ways, unless the user gave it.
 *
 * @return whether the tree has changed, so that the medium must be configured again
 */
bool FitFixedTree(Network& network, const Medium& medium, ChannelSet channels, uint32_t maxDegree);

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_FIRST_TREE_H
