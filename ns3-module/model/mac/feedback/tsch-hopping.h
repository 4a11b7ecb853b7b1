// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_HOPPING_H
#define TSCH_HOPPING_H

#include "ns3/tsch-frame-census.h"
#include "ns3/tsch-link-directory.h"
#include "ns3/tsch-schedule.h"
#include "ns3/tsch-sequence-selector.h"

namespace ns3::tsch
{
namespace detail
{

/// How one node finds a cell's channel: by the hopping sequence, or by a link's selector.
class Hopping
{
  public:
    /// Told of each sequence that the node's SequenceSelector makes.
    using Listener = std::function<void(std::shared_ptr<const HoppingSequence>)>;

    Hopping(const MacSettings& settings, const MacWiring& wiring, const Schedule& schedule);

    /// @param sequence the network's first, and @param links its selectors
    void Join(std::shared_ptr<const HoppingSequence> sequence,
              std::shared_ptr<LinkDirectory> links);

    const HoppingSequence& GetSequence() const
    {
        return *m_sequence;
    }

    /// @return the sequence that holds in a slot, where a newer one may have been announced
    const HoppingSequence& GetSequence(uint64_t asn) const
    {
        return m_isShared ? m_sequence->GetInForce(asn) : *m_sequence;
    }

    /// Gives the link of a SELECTED cell its feedback at this end, if it has none.
    void Connect(const NodeCell& cell, Neighbor& neighbor);

    /// @return the channel of a cell that no link's selector chooses for
    uint8_t GetCommonChannel(const NodeCell& cell, const Opportunity& opportunity) const;

    /// @name A sequence that a gateway changes, and that beacons spread
    /// @{
    void ShareSequence(bool countsFrames);
    /// @return null unless it is shared
    std::shared_ptr<const HoppingSequence> GetSharedSequence() const;
    void AdoptSequence(std::shared_ptr<const HoppingSequence> sequence);
    /// On leaving the network. Under a census a node keeps its sequence in flash, and scans on it.
    void ForgetSequence();
    /// Has this node run the selector of a shared sequence, or cease to if there is no listener.
    void Lead(Listener listener);

    /// @return that selector, if this node runs it
    SequenceSelector* GetSequenceSelector() const
    {
        return m_leads ? static_cast<SequenceSelector*>(&m_links->GetCommon()) : nullptr;
    }

    /// Lets that selector change the sequence.
    void ReviseSequence(uint64_t asn);
    /// @}

    /// @name The count of frames that such a selector may learn from
    /// @{
    /// @return null unless the selector wants one
    FrameCensus* GetCensus() const
    {
        return m_census.get();
    }

    /// Counts the node's own frames or a child's. A gateway gives them to its selector.
    void Count(uint8_t channel, uint32_t attempts, uint32_t failures);
    /// @}

    void Dispose();

  private:
    const MacSettings& m_settings;                     ///< the MAC's
    const MacWiring& m_wiring;                         ///< the MAC's
    const Schedule& m_schedule;                        ///< tells a receiver its link's next cells
    std::shared_ptr<const HoppingSequence> m_sequence; ///< maps offsets to channels
    bool m_isShared{false};                            ///< whether the sequence may change
    bool m_leads{false};                               ///< whether this node changes it
    std::unique_ptr<FrameCensus> m_census;             ///< may be null
    std::shared_ptr<LinkDirectory> m_links;            ///< has the selectors
    std::shared_ptr<const HoppingSequence> m_firstSequence; ///< the network's first
    std::unique_ptr<Listener> m_listener;                   ///< null unless this node leads
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_HOPPING_H
