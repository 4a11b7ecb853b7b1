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
 * time.
 */
class CacheWarmer
{
  public:
    static constexpr size_t FIT_IN_CACHE = 400; ///< nodes, up to which it would gain nothing
    static constexpr size_t BATCH = 32;         ///< nodes whose memory is asked for together

    /// Loads what these nodes need to begin a slot.
    void WarmForStart(std::span<Mac* const> macs, uint64_t asn);

    /// Loads what these nodes need to end the slot that they are in.
    /// @param all the network's nodes, by address
    void WarmForEnd(std::span<Mac* const> macs, const std::vector<Ptr<Mac>>& all);

  private:
    size_t m_syncBytes{0};     ///< the size of a node's Sync, once one has been met
    std::vector<Mac*> m_awake; ///< the nodes of a batch that may have a cell
    std::vector<std::pair<const SlotOperation*, const NodeCell*>> m_cells; ///< a batch's next cells
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_CACHE_WARMER_H
