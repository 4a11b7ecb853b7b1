// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_CACHE_WARMER_H
#define TSCH_CACHE_WARMER_H

#include "ns3/tsch-mac.h"

#include <span>

namespace ns3::tsch
{
namespace detail
{

/**
 * Loads nodes' state into the processor's cache just before it is needed, which changes no result.
 * With thousands of nodes a slot's state does not fit, and waiting for it would take most of the
 * time. The engine goes through a list of nodes, and calls this before each one's turn. It asks for
 * the memory of nodes further down the list, which arrives while the engine works.
 */
class CacheWarmer
{
  public:
    static constexpr size_t FIT_IN_CACHE = 400; ///< nodes, up to which it would gain nothing
    static constexpr size_t STAY_WARM = 32; ///< nodes, whose state is still there as a slot ends

    /// Loads what the nodes from macs[turn] on need to begin a slot.
    void WarmForStart(std::span<Mac* const> macs, size_t turn, uint64_t asn);

    /// Loads what the nodes from macs[turn] on need to end the slot that they are in.
    /// @param all the network's nodes, by address
    void WarmForEnd(std::span<Mac* const> macs, size_t turn, const std::vector<Ptr<Mac>>& all);

  private:
    /// What has been found out about a node's slot, as far as its memory has come.
    struct Outlook
    {
        bool mayHaveCell{false};                 ///< false if the node surely sleeps
        uint16_t entry{NeighborTable::NO_ENTRY}; ///< of the neighbour in its likely cell
        uint16_t options{0};                     ///< of that cell
    };

    /// Loads the layer above a MAC.
    void WarmUser(const SlotOperation& node);

    /// Loads a node that may have a cell in a slot, and its cells. @return whether it may
    static bool WarmIfAwake(Mac& mac, uint64_t asn);

    /// Finds a node's likely cell, and loads that cell's neighbour.
    void WarmNeighbor(Mac& mac, uint64_t asn, Outlook& outlook);

    size_t m_syncBytes{0};           ///< the size of a node's Sync, once one has been met
    size_t m_userBytes{0};           ///< the size of the layer above a MAC, once one has been met
    std::vector<Outlook> m_outlooks; ///< by place in the list
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_CACHE_WARMER_H
