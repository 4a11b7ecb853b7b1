// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/tsch-alarm.h"
#include "ns3/tsch-autonomous-scheduler.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <bit>
#include <map>

namespace ns3::tsch
{

NS_LOG_COMPONENT_DEFINE("TschOst");

/**
 * OST: each link has one cell in 2^N slots, where N follows its traffic, and single cells on
 * demand. Both are agreed in frames and ACKs. docs/schedules.md has its rules.
 */
class OstScheduler : public AutonomousScheduler
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    bool NeedsChildren() const override
    {
        return true;
    }

    uint32_t GetHintBytes() const override
    {
        return 2;
    }

    void Start() override;
    void NoteCell(const NodeCell& cell, CellUse use) override;
    void NoteOffer(uint16_t neighbor) override;
    void WriteHint(Frame& data) override;
    void ReadHint(const Frame& data, Frame& ack) override;
    void ReadAckHint(const Frame& data, const Frame& ack) override;

  private:
    static constexpr uint8_t UNICAST = 1;    ///< handle
    static constexpr uint8_t COMMON = 2;     ///< handle; those of N = 1 to 8 follow
    static constexpr uint8_t MOST_LEVEL = 8; ///< N
    static constexpr uint8_t ON_DEMAND = COMMON + MOST_LEVEL + 1; ///< handle
    static constexpr uint32_t MAP_SLOTS = 16;   ///< that a request on demand looks ahead
    static constexpr uint8_t ASKS_AGAIN = 0x80; ///< beside N: for another slot
    static constexpr double PERIOD_S = 15;      ///< over which traffic is counted

    /// A periodic cell.
    struct Place
    {
        bool operator==(const Place&) const = default;

        uint8_t level; ///< N
        uint8_t slot;  ///< below 2^N
    };

    /// Both directions with a parent or child.
    struct Link
    {
        std::array<std::optional<Place>, 2> places; ///< for listening, and for sending
        uint8_t level{5};                           ///< the N that this end wants to send with
        bool asksAgain{false};                      ///< for another slot at that N
        uint32_t offered{0};                        ///< frames in this period
        uint32_t calmPeriods{0};                    ///< in a row that called for a larger N
        uint32_t attempts{0};                       ///< in the present cell
        uint32_t acks{0};                           ///< of those
        uint32_t failures{0};                       ///< in a row
        uint32_t repeatedAsks{0};                   ///< in a row, from the neighbour
    };

    uint32_t GetMainLength() const override
    {
        return m_length;
    }

    void DoDispose() override;
    void Update(uint16_t neighbor) override;
    NodeCell MakeOrchestraCell(uint16_t receiver, uint16_t options) const;
    uint32_t HashOffset(uint16_t receiver, uint64_t round) const;

    /// Gives one direction of a link a periodic cell, or none.
    void SetPlace(uint16_t neighbor, bool sends, std::optional<Place> place);

    /// @return whether a cell would ever meet another periodic one than that which it replaces
    bool Clashes(Place place, const std::optional<Place>& replaced) const;
    std::optional<Place> FindPlace(uint8_t level, const std::optional<Place>& replaced);

    /// @return a bit for each of the next slots that has a cell
    uint16_t MapBusySlots() const;
    void AddOnDemand(uint16_t neighbor, bool sends, uint32_t slotsAhead);
    void ChooseLevels();

    uint32_t m_length;       ///< of the unicast slotframe
    uint32_t m_commonLength; ///< of the common slotframe
    bool m_hasOnDemand;      ///< whether a backlog gets single cells

    std::map<uint16_t, Link> m_links; ///< by neighbour
    detail::Alarm m_periodAlarm;      ///< for the next ChooseLevels()
};

NS_OBJECT_ENSURE_REGISTERED(OstScheduler);

TypeId
OstScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::OstScheduler")
            .SetParent<AutonomousScheduler>()
            .SetGroupName("Tsch")
            .AddConstructor<OstScheduler>()
            .AddAttribute("Slotframe",
                          "Length of Orchestra's unicast slotframe, in which links start [slots]",
                          UintegerValue(47),
                          MakeUintegerAccessor(&OstScheduler::m_length),
                          MakeUintegerChecker<uint32_t>(1, 65535))
            .AddAttribute(
                "CommonSlotframe",
                "Length of the slotframe for broadcasts and for neighbours without cells [slots]",
                UintegerValue(19),
                MakeUintegerAccessor(&OstScheduler::m_commonLength),
                MakeUintegerChecker<uint32_t>(1, 65535))
            .AddAttribute("OnDemand",
                          "Whether a sender with a further frame gets a single cell for it",
                          BooleanValue(true),
                          MakeBooleanAccessor(&OstScheduler::m_hasOnDemand),
                          MakeBooleanChecker());
    return tid;
}

void
OstScheduler::Start()
{
    ChangeTimeSource(NO_ADDRESS);
    m_mac->AddSlotframe(UNICAST, m_length);
    m_mac->AddCell(UNICAST, MakeOrchestraCell(m_self, NodeCell::RX));
    AddCommonSlotframe(COMMON, m_commonLength);
    m_mac->AddSlotframe(ON_DEMAND, 2 * MAP_SLOTS);
    m_periodAlarm.Set(PERIOD_S, [this] { ChooseLevels(); });
}

void
OstScheduler::DoDispose()
{
    m_periodAlarm.Cancel();
    AutonomousScheduler::DoDispose();
}

NodeCell
OstScheduler::MakeOrchestraCell(uint16_t receiver, uint16_t options) const
{
    return MakeReceiversCell(GetId(receiver) % m_length, GetOffsetOf(receiver), options, receiver);
}

uint32_t
OstScheduler::HashOffset(uint16_t receiver, uint64_t round) const
{
    return (3 - MixBits((GetId(receiver) + round) & 0xFFFF) % 2) % GetOffsetCount();
}

void
OstScheduler::Update(uint16_t neighbor)
{
    if (IsRelative(neighbor) && m_links.try_emplace(neighbor).second)
    {
        SetPlace(neighbor, true, std::nullopt);
    }
    else if (!IsRelative(neighbor) && m_links.contains(neighbor))
    {
        SetPlace(neighbor, false, std::nullopt);
        SetPlace(neighbor, true, std::nullopt);
        RemoveCellsWith(UNICAST, neighbor);
        m_links.erase(neighbor);
    }
}

void
OstScheduler::SetPlace(uint16_t neighbor, bool sends, std::optional<Place> place)
{
    Link& link = m_links.at(neighbor);
    if (const auto old = std::exchange(link.places[sends], place))
    {
        const uint8_t handle = COMMON + old->level;
        RemoveCellsWith(handle, neighbor, sends ? NodeCell::TX : NodeCell::RX);
        if (m_mac->GetCells().Find(handle)->GetCells(0).empty())
        {
            m_mac->RemoveSlotframe(handle);
        }
    }
    if (sends)
    {
        link.attempts = link.acks = link.failures = 0;
        link.asksAgain = false;
        RemoveCellsWith(UNICAST, neighbor);
    }
    if (!place)
    {
        if (sends)
        {
            m_mac->AddCell(UNICAST, MakeOrchestraCell(neighbor, SENDS));
        }
        return;
    }
    const uint8_t handle = COMMON + place->level;
    if (!m_mac->GetCells().Find(handle))
    {
        m_mac->AddSlotframe(handle, 1U << place->level, [this](uint64_t round, NodeCell& cell) {
            cell.offset = HashOffset(cell.Has(NodeCell::TX) ? cell.neighbor : m_self, round);
            cell.moreOffsets = GetOffsetsFrom(cell.offset);
        });
    }
    m_mac->AddCell(handle,
                   MakeLinkCell(place->slot,
                                0,
                                sends ? NodeCell::TX | NodeCell::WATCHED : NodeCell::RX,
                                neighbor));
}

bool
OstScheduler::Clashes(Place place, const std::optional<Place>& replaced) const
{
    for (const auto& [neighbor, link] : m_links)
    {
        for (const std::optional<Place>& other : link.places)
        {
            if (other && &other != &replaced &&
                (other->slot ^ place.slot) % (1U << std::min(other->level, place.level)) == 0)
            {
                return true;
            }
        }
    }
    return false;
}

std::optional<OstScheduler::Place>
OstScheduler::FindPlace(uint8_t level, const std::optional<Place>& replaced)
{
    const uint32_t length = 1U << level;
    const uint32_t start = m_random.GetBelow(length);
    for (uint32_t step = 0; step < length; ++step)
    {
        if (const Place place{level, static_cast<uint8_t>((start + step) % length)};
            !Clashes(place, replaced))
        {
            return place;
        }
    }
    return std::nullopt;
}

uint16_t
OstScheduler::MapBusySlots() const
{
    const uint64_t next = m_mac->GetNextAsn();
    uint16_t busy = 0;
    for (const CellTable::Cycle& cycle : m_mac->GetCells().GetSlotframes())
    {
        for (const NodeCell& cell : cycle.GetCells(next / cycle.length)) // no mover changes a slot
        {
            for (uint32_t ahead = (cell.slot + cycle.length - next % cycle.length) % cycle.length;
                 ahead < MAP_SLOTS;
                 ahead += cycle.length)
            {
                busy |= 1U << ahead;
            }
        }
    }
    return busy;
}

void
OstScheduler::AddOnDemand(uint16_t neighbor, bool sends, uint32_t slotsAhead)
{
    const uint64_t asn = m_mac->GetNextAsn() + slotsAhead;
    m_mac->AddCell(
        ON_DEMAND,
        MakeLinkCell(asn % (2 * MAP_SLOTS),
                     HashOffset(sends ? neighbor : m_self, asn),
                     (sends ? NodeCell::TX : NodeCell::RX) | NodeCell::WATCHED | NodeCell::FOLLOWS,
                     neighbor));
}

// A frame's hint is N in one byte, or the map in two. The ACK's is the slot in one byte, or two
// bytes for none.

void
OstScheduler::WriteHint(Frame& data)
{
    const auto found = m_links.find(data.destination);
    if (found == m_links.end())
    {
        return;
    }
    const Link& link = found->second;
    const bool isSettled =
        link.places[true] && link.places[true]->level == link.level && !link.asksAgain;
    if (isSettled && m_hasOnDemand && m_mac->GetBacklog(data.destination) > 1)
    {
        const uint16_t busy = MapBusySlots();
        data.hint = {static_cast<uint8_t>(busy), static_cast<uint8_t>(busy >> 8)};
        data.hintSize = 2;
        return;
    }
    data.hint[data.hintSize++] = link.level | (link.asksAgain ? ASKS_AGAIN : 0);
}

void
OstScheduler::ReadHint(const Frame& data, Frame& ack)
{
    constexpr uint32_t MOST_REPEATED_ASKS = 10;
    const auto found = m_links.find(data.source);
    if (data.hintSize == 0 || found == m_links.end())
    {
        return;
    }
    ack.hint = {};
    ack.hintSize = 2;
    if (data.hintSize == 2)
    {
        const uint32_t ahead =
            std::countr_one<uint16_t>(MapBusySlots() | data.hint[0] | data.hint[1] << 8);
        if (ahead < MAP_SLOTS)
        {
            AddOnDemand(data.source, false, ack.hint[0] = ahead);
            ack.hintSize = 1;
        }
        return;
    }
    Link& link = found->second;
    const std::optional<Place>& present = link.places[false];
    const uint8_t level = data.hint[0] & ~ASKS_AGAIN;
    const bool asksAgain = data.hint[0] & ASKS_AGAIN;
    link.repeatedAsks = asksAgain ? (link.repeatedAsks + 1) % MOST_REPEATED_ASKS : 0;
    if (asksAgain || !present || present->level != level)
    {
        const auto place =
            asksAgain && link.repeatedAsks == 0 ? std::nullopt : FindPlace(level, present);
        if (!place)
        {
            return;
        }
        SetPlace(data.source, false, place);
    }
    ack.hint[0] = present->slot;
    ack.hintSize = 1;
}

void
OstScheduler::ReadAckHint(const Frame& data, const Frame& ack)
{
    const auto found = m_links.find(data.destination);
    if (ack.hintSize == 0 || found == m_links.end())
    {
        return;
    }
    if (data.hintSize == 2)
    {
        if (ack.hintSize == 1)
        {
            AddOnDemand(data.destination, true, ack.hint[0]);
        }
        return;
    }
    Link& link = found->second;
    const Place place{static_cast<uint8_t>(data.hint[0] & ~ASKS_AGAIN), ack.hint[0]};
    if (ack.hintSize == 2)
    {
        link.level = std::min<uint8_t>(place.level + 1, MOST_LEVEL);
    }
    else if (Clashes(place, link.places[true]))
    {
        SetPlace(data.destination, true, std::nullopt); // the receiver has left the old cell
        link.asksAgain = true;
    }
    else if (link.places[true] != place || data.hint[0] & ASKS_AGAIN)
    {
        SetPlace(data.destination, true, place);
    }
}

void
OstScheduler::NoteCell(const NodeCell& cell, CellUse use)
{
    constexpr uint32_t MOST_FAILURES = 5;
    if (cell.handle == ON_DEMAND)
    {
        m_mac->RemoveCells(ON_DEMAND,
                           [&](const NodeCell& each) { return each.serial == cell.serial; });
        return;
    }
    const auto found = m_links.find(cell.neighbor);
    if (use == CellUse::NONE || found == m_links.end())
    {
        return;
    }
    Link& link = found->second;
    ++link.attempts;
    link.acks += use == CellUse::ACKED;
    link.failures = use == CellUse::ACKED ? 0 : link.failures + 1;
    link.asksAgain |= link.attempts >= 20 && 10 * link.acks <= 7 * link.attempts;
    if (link.failures == MOST_FAILURES)
    {
        SetPlace(cell.neighbor, true, std::nullopt);
        link.asksAgain = true;
    }
}

void
OstScheduler::NoteOffer(uint16_t neighbor)
{
    if (const auto found = m_links.find(neighbor); found != m_links.end())
    {
        ++found->second.offered;
    }
}

void
OstScheduler::ChooseLevels()
{
    constexpr uint32_t CALM_PERIODS = 3;
    m_periodAlarm.Set(PERIOD_S, [this] { ChooseLevels(); });
    const double slots = PERIOD_S * m_mac->GetTemplate().GetSlotsPerSecond();
    for (auto& [neighbor, link] : m_links)
    {
        const auto load = static_cast<uint32_t>(256.0 * std::exchange(link.offered, 0) / slots);
        const uint8_t level = MOST_LEVEL - std::clamp<int>(std::bit_width(load), 1, MOST_LEVEL - 1);
        link.calmPeriods = level > link.level ? link.calmPeriods + 1 : 0;
        if (level < link.level || link.calmPeriods == CALM_PERIODS)
        {
            NS_LOG_INFO(m_mac->Name(m_self) << " now wants one cell in " << (1U << level)
                                            << " slots to " << m_mac->Name(neighbor));
            link.level = level;
            link.calmPeriods = 0;
        }
    }
}

} // namespace ns3::tsch
