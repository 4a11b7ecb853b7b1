// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/boolean.h"
#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-efforts.h"
#include "ns3/tsch-tracker.h"
#include "ns3/tsch-widest-vectors.h"

namespace ns3::tsch
{

/// The filter that a parent's trackers share, aggregated to its node.
struct SharedFilter : Object
{
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::SharedFilter").SetParent<Object>().SetGroupName("Tsch");
        return tid;
    }

    ChangeFilter filter; ///< fed by all links from the node's children
};

/// Our own selector. docs/selectors.md describes it.
class TrackerSelector : public ChannelSelector
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::TrackerSelector")
                .SetParent<ChannelSelector>()
                .SetGroupName("Tsch")
                .AddConstructor<TrackerSelector>()
                .AddAttribute("Share",
                              "Whether a parent's links may learn from each other's frames",
                              BooleanValue(true),
                              MakeBooleanAccessor(&TrackerSelector::m_share),
                              MakeBooleanChecker());
        return tid;
    }

    void Bind(const LinkContext& link) override
    {
        if (!m_share || link.siblings == 0)
        {
            return;
        }
        if (!link.receiver->GetObject<SharedFilter>())
        {
            link.receiver->AggregateObject(CreateObject<SharedFilter>());
        }
        m_shared = &link.receiver->GetObject<SharedFilter>()->filter;
        m_core = Tracker(m_shared);
    }

    void Forget() override
    {
        if (m_shared)
        {
            *m_shared = {};
        }
    }

    uint8_t Choose(const Opportunity& cell) override
    {
        return m_core.Choose(cell.allowed, m_random);
    }

    void Observe(uint64_t asn, uint8_t channel, bool success) override
    {
        Learn(static_cast<uint32_t>(asn), channel, success);
    }

    SelectorNews GetNews() override
    {
        return {m_core.GetRevision()};
    }

    Effort GetEffort() const override
    {
        return detail::TRACKER_EFFORT;
    }

  private:
    TSCH_WIDEST_VECTORS void Learn(uint32_t asn, uint8_t channel, bool success)
    {
        m_core.Observe(asn, channel, success);
    }

    bool m_share;                    ///< whether to use the parent's filter
    ChangeFilter* m_shared{nullptr}; ///< that filter
    Tracker m_core;                  ///< the arithmetic
};

NS_OBJECT_ENSURE_REGISTERED(TrackerSelector);

} // namespace ns3::tsch
