// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-negotiating-scheduler.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <set>

namespace ns3::tsch
{

NS_LOG_COMPONENT_DEFINE("TschMsf");

/// The Minimal Scheduling Function, RFC 9033: a node asks its parent for the cells it needs.
class MsfScheduler : public NegotiatingScheduler
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    void Check(const ChannelSelector& selector) const override;
    void Start() override;
    void ChangeParent(uint16_t former, uint16_t parent) override;
    void NoteCell(const NodeCell& cell, CellUse use) override;
    double PlanBeaconSpacingS(const SlotTemplate& times) const override;
    double GetBeaconSpacingS() const override;
    void NoteOffer(uint16_t neighbor) override;
    void NoteVoidOffer(uint16_t neighbor) override;
    void NoteDeparture(const Datagram& datagram, uint16_t neighbor, bool acked) override;

  private:
    static constexpr uint8_t AUTONOMOUS = 1; ///< handle
    static constexpr uint8_t NEGOTIATED = 2; ///< handle

    /// One direction of the link with the parent.
    struct Demand
    {
        uint32_t wanted{0};  ///< cells
        uint32_t elapsed{0}; ///< in this window
        uint32_t used{0};    ///< of those
    };

    uint32_t GetMainLength() const override
    {
        return m_length;
    }

    void DoDispose() override;
    void NoteOutcome(uint16_t neighbor, Outcome outcome) override;
    void NoteNewCells(uint16_t neighbor) override;
    bool IsFree(uint8_t handle, uint16_t slot) const override;

    /// @return the cell in which a node always listens, from the SAX hash of its EUI-64
    NodeCell MakeAutonomous(uint16_t receiver, uint16_t options) const;

    /// Keeps a neighbour's autonomous cell for as long as frames have no other.
    void UpdateAutonomous(uint16_t neighbor, bool hasFrames);
    uint32_t CountCells(uint16_t neighbor, bool sends);

    /// Starts the next transaction that is due.
    void Advance();
    void Wait();
    /// Looks for a cell to move, now and each minute.
    void KeepHouse();
    void RelocateWorst();

    uint32_t m_length;    ///< of all three slotframes
    uint32_t m_window;    ///< cells over which use is counted
    uint32_t m_highUse;   ///< per cent, above which a cell is added
    uint32_t m_lowUse;    ///< per cent, below which one is deleted
    double m_beaconShare; ///< of the minimal cells

    uint16_t m_parent{NO_ADDRESS};   ///< next hop up
    uint16_t m_former{NO_ADDRESS};   ///< a parent whose cells are still to be cleared
    bool m_hasJoined{false};         ///< it is the gateway, or has had a cell to a parent
    std::array<Demand, 2> m_demands; ///< from the parent, and to it
    std::set<uint16_t> m_called;     ///< neighbours whose autonomous cell is installed
    detail::Alarm m_waitAlarm;       ///< after a request that came to nothing
    detail::Alarm m_relocateAlarm;   ///< for the next look at the cells
};

NS_OBJECT_ENSURE_REGISTERED(MsfScheduler);

TypeId
MsfScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::MsfScheduler")
            .SetParent<NegotiatingScheduler>()
            .SetGroupName("Tsch")
            .AddConstructor<MsfScheduler>()
            .AddAttribute("Slotframe",
                          "Length of all three slotframes [slots]",
                          UintegerValue(101),
                          MakeUintegerAccessor(&MsfScheduler::m_length),
                          MakeUintegerChecker<uint32_t>(4, 65535))
            .AddAttribute("Window",
                          "Cells that pass between two decisions",
                          UintegerValue(100),
                          MakeUintegerAccessor(&MsfScheduler::m_window),
                          MakeUintegerChecker<uint32_t>(1, 65535))
            .AddAttribute("HighUse",
                          "A cell is added when more than so many in 100 were used",
                          UintegerValue(75),
                          MakeUintegerAccessor(&MsfScheduler::m_highUse),
                          MakeUintegerChecker<uint32_t>(0, 100))
            .AddAttribute("LowUse",
                          "A cell is deleted when fewer than so many in 100 were used",
                          UintegerValue(25),
                          MakeUintegerAccessor(&MsfScheduler::m_lowUse),
                          MakeUintegerChecker<uint32_t>(0, 100))
            .AddAttribute("BeaconShare",
                          "Most of the minimal cells that the beacons of a node and its neighbours "
                          "may take together; 0 for no limit",
                          DoubleValue(1.0 / 3),
                          MakeDoubleAccessor(&MsfScheduler::m_beaconShare),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

void
MsfScheduler::Check(const ChannelSelector& selector) const
{
    DistributedScheduler::Check(selector);
    if (m_lowUse > m_highUse)
    {
        throw ConfigError("schedule.low_use", "is above high_use, which is ", m_highUse);
    }
}

void
MsfScheduler::Start()
{
    AddCommonSlotframe(0, m_length, NodeCell::ADVERTISING);
    m_mac->AddSlotframe(AUTONOMOUS, m_length);
    m_mac->AddSlotframe(NEGOTIATED, m_length);
    m_mac->AddCell(AUTONOMOUS, MakeAutonomous(m_self, NodeCell::RX | NodeCell::WATCHED));
    m_hasJoined = IsRoot();
    KeepHouse();
}

void
MsfScheduler::DoDispose()
{
    m_waitAlarm.Cancel();
    m_relocateAlarm.Cancel();
    NegotiatingScheduler::DoDispose();
}

NodeCell
MsfScheduler::MakeAutonomous(uint16_t receiver, uint16_t options) const
{
    auto hash = [id = GetEui64(receiver)](uint32_t range) {
        uint32_t sum = 0;
        for (int shift = 56; shift >= 0; shift -= 8)
        {
            sum = (sum ^ (sum + sum / 2 + (id >> shift & 0xFF))) % range;
        }
        return sum;
    };
    return MakeReceiversCell(1 + hash(m_length - 1), hash(GetOffsetCount()), options, receiver);
}

bool
MsfScheduler::IsFree(uint8_t handle, uint16_t slot) const
{
    return NegotiatingScheduler::IsFree(handle, slot) &&
           (m_parent == NO_ADDRESS || slot != MakeAutonomous(m_parent, 0).slot);
}

void
MsfScheduler::UpdateAutonomous(uint16_t neighbor, bool hasFrames)
{
    if (neighbor == BROADCAST_ADDRESS)
    {
        return;
    }
    // Where both autonomous cells share a slot, a busy sender would never hear the response.
    const bool mustListen = AwaitsResponse(neighbor) &&
                            MakeAutonomous(neighbor, 0).slot == MakeAutonomous(m_self, 0).slot;
    if (!hasFrames || mustListen || CanSendTo(neighbor))
    {
        if (m_called.erase(neighbor) > 0)
        {
            RemoveCellsWith(AUTONOMOUS, neighbor);
        }
    }
    else if (m_called.insert(neighbor).second)
    {
        m_mac->AddCell(AUTONOMOUS, MakeAutonomous(neighbor, NodeCell::TX | NodeCell::SHARED));
    }
}

void
MsfScheduler::NoteOffer(uint16_t neighbor)
{
    UpdateAutonomous(neighbor, true);
}

void
MsfScheduler::NoteVoidOffer(uint16_t neighbor)
{
    NoteNewCells(neighbor);
}

double
MsfScheduler::GetBeaconSpacingS() const
{
    return m_hasJoined ? PlanBeaconSpacingS(m_mac->GetTemplate()) : HUGE_VAL;
}

double
MsfScheduler::PlanBeaconSpacingS(const SlotTemplate& times) const
{
    return m_beaconShare > 0 ? m_length / times.GetSlotsPerSecond() / m_beaconShare : 0;
}

void
MsfScheduler::NoteDeparture(const Datagram& datagram, uint16_t neighbor, bool acked)
{
    NegotiatingScheduler::NoteDeparture(datagram, neighbor, acked);
    NoteNewCells(neighbor);
}

void
MsfScheduler::NoteNewCells(uint16_t neighbor)
{
    UpdateAutonomous(neighbor, m_mac->GetBacklog(neighbor) > 0);
}

uint32_t
MsfScheduler::CountCells(uint16_t neighbor, bool sends)
{
    return neighbor == NO_ADDRESS ? 0
                                  : std::ranges::count(GetAgreed(neighbor), sends, &Agreed::sends);
}

void
MsfScheduler::ChangeParent(uint16_t former, uint16_t parent)
{
    m_parent = parent;
    if (former != NO_ADDRESS && m_former == NO_ADDRESS)
    {
        m_former = former;
    }
    else if (former != NO_ADDRESS)
    {
        Clear(former); // the move to it was never finished
    }
    if (parent == NO_ADDRESS && m_former == former)
    {
        Audit(former); // it may have seemed dead only because it has restarted
    }
    else if (m_former == parent)
    {
        m_former = NO_ADDRESS;
    }
    for (bool sends : {false, true})
    {
        m_demands[sends] = {
            std::max<uint32_t>({CountCells(parent, sends), CountCells(m_former, sends), sends})};
    }
    m_waitAlarm.Cancel();
    Advance();
}

void
MsfScheduler::Advance()
{
    // Without a parent it keeps its cells, to go on with them or to ask the next for as many.
    if (m_waitAlarm.IsSet() || m_parent == NO_ADDRESS)
    {
        return;
    }
    for (bool sends : {true, false})
    {
        const uint32_t count = CountCells(m_parent, sends);
        const uint32_t wanted = m_demands[sends].wanted;
        if (count == wanted)
        {
            continue;
        }
        if (!(count < wanted ? RequestAdd(m_parent, NEGOTIATED, sends, wanted - count)
                             : RequestDelete(m_parent, NEGOTIATED, sends, count - wanted)))
        {
            Wait();
        }
        return;
    }
    if (m_former != NO_ADDRESS)
    {
        Clear(std::exchange(m_former, NO_ADDRESS));
    }
}

void
MsfScheduler::Wait()
{
    m_waitAlarm.Set(m_random.GetBetween(30, 60), [this] { Advance(); });
}

void
MsfScheduler::NoteOutcome(uint16_t neighbor, Outcome outcome)
{
    if (neighbor != m_parent)
    {
        return;
    }
    if (outcome == Outcome::CLEARED || outcome == Outcome::NO_ROOM)
    {
        for (bool sends : {false, true})
        {
            m_demands[sends] = {std::max<uint32_t>(CountCells(m_parent, sends), sends)};
        }
    }
    if (outcome == Outcome::FAILED || outcome == Outcome::NO_ROOM)
    {
        Wait();
        return;
    }
    m_hasJoined |= CountCells(m_parent, true) > 0;
    m_waitAlarm.Cancel();
    Advance();
    RelocateWorst();
}

void
MsfScheduler::NoteCell(const NodeCell& cell, CellUse use)
{
    NegotiatingScheduler::NoteCell(cell, use);
    // Until a parent has a cell to this node, the autonomous one shows whether it needs any.
    const bool counts = cell.handle == NEGOTIATED
                            ? cell.neighbor == m_parent
                            : m_parent != NO_ADDRESS && CountCells(m_parent, false) == 0;
    if (!counts)
    {
        return;
    }
    const bool sends = cell.Has(NodeCell::TX);
    Demand& demand = m_demands[sends];
    demand.used += use != CellUse::NONE && (sends || m_mac->GetLastSender() == m_parent);
    if (++demand.elapsed < m_window)
    {
        return;
    }
    const uint32_t count = CountCells(m_parent, sends);
    const bool grows = 100 * demand.used > m_highUse * m_window;
    const bool shrinks = 100 * demand.used < m_lowUse * m_window && count > sends;
    const uint32_t before = demand.wanted;
    // A node that is moving to a new parent still asks for all that it had.
    demand = {m_former != NO_ADDRESS ? before : count + grows - shrinks};
    if (demand.wanted != before)
    {
        NS_LOG_INFO(m_mac->Name(m_self)
                    << " has " << count << (sends ? " cells to " : " cells from ")
                    << m_mac->Name(m_parent) << ", and now wants " << demand.wanted);
        Advance();
    }
}

void
MsfScheduler::KeepHouse()
{
    constexpr double PERIOD_S = 60;
    m_relocateAlarm.Set(PERIOD_S, [this] { KeepHouse(); });
    RelocateWorst();
}

void
MsfScheduler::RelocateWorst()
{
    constexpr double WORSE_BY = 0.5;

    if (m_parent == NO_ADDRESS)
    {
        return;
    }
    std::vector<Agreed> tried;
    std::ranges::copy_if(GetAgreed(m_parent), std::back_inserter(tried), &Agreed::wasHalved);
    auto pdrOf = [](const Agreed& cell) { return 1.0 * cell.acks / cell.attempts; };
    if (const auto [worst, best] = std::ranges::minmax_element(tried, {}, pdrOf);
        !tried.empty() && pdrOf(*best) - pdrOf(*worst) > WORSE_BY)
    {
        NS_LOG_INFO(m_mac->Name(m_self) << " wants to move its cell in slot " << worst->place.slot
                                        << ", whose PDR is " << pdrOf(*worst));
        RequestRelocate(m_parent, *worst);
    }
}

} // namespace ns3::tsch
