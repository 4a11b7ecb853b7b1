// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/string.h"
#include "ns3/tsch-collision-medium.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-link-trace.h"
#include "ns3/tsch-timing.h"

#include <algorithm>

namespace ns3::tsch
{

/// The collision radio on measured links: a data frame uses its link's ratio, an ACK the reverse.
class TraceMedium : public CollisionMedium
{
  public:
    /// What happens when a run outlasts the trace.
    enum OnEnd
    {
        REFUSE,
        REPEAT,
        HOLD
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    const Adjacency& Configure(const Network& network) override;
    void CheckDuration(uint64_t slots) const override;
    std::vector<std::string> GetWarnings(const Network& network) const override;
    const PerChannel<double>& GetLinkOdds(uint32_t sender, uint32_t receiver) override;

    const PerChannel<double>& GetOdds(uint32_t sender) override
    {
        return GetLinkOdds(sender, GetUsualReceiver(sender));
    }

    bool NeedsEveryListen() const override
    {
        return false;
    }

    ChannelSet GetUsableChannels() const override
    {
        return m_trace->GetChannels();
    }

    bool ShowsEnergy() const override
    {
        return HasInterference();
    }

  private:
    /// One direction of a link, with its ratios for the present stretch of time.
    struct Direction
    {
        const LinkTrace::Link* link{nullptr}; ///< its samples
        PerChannel<double> pdr;               ///< from validFrom to validUntil
        uint64_t validFrom{0};                ///< slot of the trace
        uint64_t validUntil{0};               ///< slot of the trace, excluded
    };

    bool Reaches(const Frame& frame, uint32_t listener, uint8_t channel) override;
    const PerChannel<double>& GetPdr(uint32_t from, uint32_t to);

    /// @return where in the trace, whose slots last 10 ms, a slot of ours lies
    uint64_t GetTraceSlot(uint64_t asn) const
    {
        return std::llround(m_startS * SLOTS_PER_SECOND) + asn * m_times.slotUs / SLOT_US;
    }

    std::string m_file;                                   ///< a LinkTrace
    double m_startS;                                      ///< where in the trace ASN 0 lies
    OnEnd m_onEnd;                                        ///< what follows the trace
    Ptr<const LinkTrace> m_trace;                         ///< the measurements
    uint64_t m_period{0};                                 ///< of a trace that repeats, in its slots
    std::vector<uint32_t> m_places;                       ///< by node: its place in the trace
    std::unordered_map<uint32_t, Direction> m_directions; ///< by sender and receiver, once used
};

NS_OBJECT_ENSURE_REGISTERED(TraceMedium);

TypeId
TraceMedium::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::TraceMedium")
            .SetParent<CollisionMedium>()
            .SetGroupName("Tsch")
            .AddConstructor<TraceMedium>()
            .AddAttribute("File",
                          "The trace",
                          StringValue(""),
                          MakeStringAccessor(&TraceMedium::m_file),
                          MakeStringChecker())
            .AddAttribute("Start",
                          "Where in the trace the run starts [s]",
                          DoubleValue(0),
                          MakeDoubleAccessor(&TraceMedium::m_startS),
                          MakeDoubleChecker<double>(0, 4e7))
            .AddAttribute("OnEnd",
                          "A run that outlasts the trace is refused, repeats the trace, or holds "
                          "its last values",
                          EnumValue(REFUSE),
                          MakeEnumAccessor<OnEnd>(&TraceMedium::m_onEnd),
                          MakeEnumChecker(REFUSE, "refuse", REPEAT, "repeat", HOLD, "hold"));
    return tid;
}

const Adjacency&
TraceMedium::Configure(const Network& network)
{
    CollisionMedium::Configure(network);
    m_trace = LinkTrace::Load(m_file);
    m_period = m_onEnd == REPEAT ? m_trace->FindPeriod() : 0;
    const auto& names = m_trace->GetNames();
    m_places.clear();
    for (const std::string& name : network.names)
    {
        m_places.push_back(std::ranges::find(names, name) - names.begin());
        if (m_places.back() == names.size())
        {
            throw ConfigError(
                "topology",
                "the trace has no node ",
                name,
                "; use topology: trace, or explicit with the trace's node ids, such as ",
                names.front());
        }
    }
    m_reach.assign(network.GetSize(), {});
    m_directions.clear();
    for (uint32_t a = 1; a < network.GetSize(); ++a)
    {
        for (uint32_t b = 0; b < a; ++b)
        {
            if (m_trace->GetMeanPdr(m_places[a], m_places[b]) +
                    m_trace->GetMeanPdr(m_places[b], m_places[a]) >
                0)
            {
                m_reach[a].push_back(b);
                m_reach[b].push_back(a);
            }
        }
    }
    network.AddTreeLinks(m_reach);
    return m_reach;
}

void
TraceMedium::CheckDuration(uint64_t slots) const
{
    if (m_onEnd == REFUSE && GetTraceSlot(slots) > m_trace->GetSlots())
    {
        throw ConfigError("radio",
                          "the run ends ",
                          GetTraceSlot(slots) / SLOTS_PER_SECOND,
                          " s into a trace of ",
                          m_trace->GetSlots() / SLOTS_PER_SECOND,
                          " s; shorten it, or set on_end to repeat or hold");
    }
}

std::vector<std::string>
TraceMedium::GetWarnings(const Network& network) const
{
    std::vector<std::string> warnings;
    for (uint32_t node = network.gateways; node < network.GetSize(); ++node)
    {
        const uint32_t parent = network.parents[node];
        for (auto [from, to] : {std::pair{node, parent}, std::pair{parent, node}})
        {
            if (parent != NO_NODE && m_trace->GetMeanPdr(m_places[from], m_places[to]) == 0)
            {
                warnings.push_back(Concat("in the trace node ",
                                          network.names[to],
                                          " never hears node ",
                                          network.names[from]));
            }
        }
    }
    return warnings;
}

const PerChannel<double>&
TraceMedium::GetPdr(uint32_t from, uint32_t to)
{
    Direction& direction = m_directions[from << 16 | to];
    if (!direction.link)
    {
        direction.link = &m_trace->GetLink(m_places[from], m_places[to]);
    }
    uint64_t slot = GetTraceSlot(m_asn);
    if (m_onEnd == REPEAT)
    {
        slot %= m_period;
    }
    if (slot >= direction.validFrom && slot < direction.validUntil)
    {
        return direction.pdr;
    }
    direction.validFrom = slot;
    direction.validUntil = UINT64_MAX;
    for (uint8_t channel : ChannelSet::All())
    {
        const auto samples = (*direction.link)[channel];
        if (samples.empty())
        {
            continue;
        }
        const auto next =
            std::ranges::upper_bound(samples.subspan(1), slot, {}, &LinkTrace::Sample::slot);
        direction.pdr[channel] = (next - 1)->pdr;
        if (next != samples.end())
        {
            direction.validUntil = std::min<uint64_t>(direction.validUntil, next->slot);
        }
    }
    return direction.pdr;
}

bool
TraceMedium::Reaches(const Frame& frame, uint32_t listener, uint8_t channel)
{
    return Draw(frame, 1, listener) < GetPdr(frame.source, listener)[channel] &&
           CollisionMedium::Reaches(frame, listener, channel);
}

const PerChannel<double>&
TraceMedium::GetLinkOdds(uint32_t sender, uint32_t receiver)
{
    return ScaleOdds(GetPdr(sender, receiver), GetLinkPdr(sender, receiver, m_linkPdr));
}

} // namespace ns3::tsch
