// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/tsch-hosted-node.h"
#include "ns3/tsch-negotiating-scheduler.h"

#include <algorithm>

namespace ns3::tsch
{

namespace
{

HostedNode::Host g_host; ///< empty in a program that only checks scenarios
uint64_t g_started{0};   ///< nodes so far

} // namespace

void
HostedNode::SetHost(Host host)
{
    g_host = std::move(host);
}

/// Passes a node's events to the host program, and the host's cells to the MAC.
class PythonScheduler : public NegotiatingScheduler, public HostedNode
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::PythonScheduler")
                                .SetParent<NegotiatingScheduler>()
                                .SetGroupName("Tsch")
                                .AddConstructor<PythonScheduler>();
        return tid;
    }

    void Start() override
    {
        NS_ABORT_MSG_UNLESS(g_host, "schedule: python runs only under tschlab's Python host");
        m_serial = ++g_started;
        Tell(START, {m_self, m_knowsChildren, IsRoot(), IsLeaf()});
    }

    void ChangeParent(uint16_t former, uint16_t parent) override
    {
        m_isConfirmed = false;
        Tell(PARENT, {former, parent});
    }

    void ConfirmParent(uint16_t parent) override
    {
        if (!std::exchange(m_isConfirmed, true))
        {
            Tell(PARENT_CONFIRMED, {parent});
        }
    }

    void AddChild(uint16_t child) override
    {
        Tell(CHILD_ADDED, {child});
    }

    void RemoveChild(uint16_t child) override
    {
        Tell(CHILD_REMOVED, {child});
    }

    void ChangeTimeSource(uint16_t neighbor) override
    {
        Tell(TIME_SOURCE, {neighbor});
    }

    void NoteCell(const NodeCell& cell, CellUse use) override
    {
        NegotiatingScheduler::NoteCell(cell, use);
        std::vector<int> numbers = Describe(cell);
        numbers.push_back(static_cast<int>(use));
        Tell(CELL, numbers);
    }

    std::vector<uint64_t> ListIds() const override
    {
        return GetIds();
    }

    uint32_t CountOffsets() const override
    {
        return GetOffsetCount();
    }

    uint64_t GetAsn() const override
    {
        return m_mac->GetNextAsn();
    }

    uint64_t DrawSeed() override
    {
        return m_random.GetBits();
    }

    uint32_t GetQueueLength(int neighbor) const override
    {
        return m_mac->GetBacklog(neighbor);
    }

    void AddSlotframe(int handle, int length) override
    {
        m_mac->AddSlotframe(handle, length);
    }

    void AddCell(int handle, int slot, int offset, int options, int neighbor) override
    {
        const bool isLink =
            neighbor != BROADCAST_ADDRESS && !(options & NodeCell::TX) != !(options & NodeCell::RX);
        NodeCell cell = MakeLinkCell(slot, offset, options, neighbor);
        cell.options = isLink ? cell.options : options;
        cell.moreOffsets = isLink ? cell.moreOffsets : 0;
        m_mac->AddCell(handle, cell);
    }

    void RemoveCell(int handle, int slot, int offset, int options, int neighbor) override
    {
        const std::vector<int> wanted{handle, slot, offset, options, neighbor};
        m_mac->RemoveCells(handle, [&](const NodeCell& cell) { return Describe(cell) == wanted; });
    }

    std::vector<int> ListCells() const override
    {
        std::vector<int> numbers;
        for (const CellTable::Cycle& cycle : m_mac->GetCells().GetSlotframes())
        {
            for (const NodeCell& cell : cycle.GetCells(0))
            {
                std::ranges::copy(Describe(cell), std::back_inserter(numbers));
            }
        }
        return numbers;
    }

    bool Negotiate(int neighbor, int handle, bool sends, int change) override
    {
        return change > 0 ? RequestAdd(neighbor, handle, sends, change)
                          : RequestDelete(neighbor, handle, sends, -change);
    }

    void ClearNegotiated(int neighbor) override
    {
        Clear(neighbor);
    }

    void DropStranded() override
    {
        m_dropsStranded = true;
    }

    bool DropsStrandedPackets() const override
    {
        return m_dropsStranded;
    }

    void SetTimer(int number, double seconds) override
    {
        m_timers[number].Set(seconds, [this, number] {
            m_timers.erase(number);
            Tell(TIMER, {number});
        });
    }

  private:
    static std::vector<int> Describe(const NodeCell& cell)
    {
        constexpr int OF_THE_MAC = NodeCell::SELECTED | NodeCell::FOLLOWS | NodeCell::EAGER;
        return {cell.handle, cell.slot, cell.offset, cell.options & ~OF_THE_MAC, cell.neighbor};
    }

    uint32_t GetMainLength() const override
    {
        return 1; // not known before it runs
    }

    void NoteOutcome(uint16_t neighbor, Outcome outcome) override
    {
        Tell(NEGOTIATED, {neighbor, static_cast<int>(outcome)});
    }

    void DoDispose() override
    {
        m_timers.clear();
        if (m_serial != 0)
        {
            Tell(STOP, {});
        }
        NegotiatingScheduler::DoDispose();
    }

    void Tell(Event event, std::vector<int> with)
    {
        with.resize(6); // one by one, as cppyy garbles a vector that is passed to a callback
        g_host(this, m_serial, event, with[0], with[1], with[2], with[3], with[4], with[5]);
    }

    uint64_t m_serial{0};                  ///< among all nodes that ever started
    bool m_isConfirmed{false};             ///< whether the host knows that the parent does
    std::map<int, detail::Alarm> m_timers; ///< by the host's number
    bool m_dropsStranded{false};           ///< as the host asked
};

NS_OBJECT_ENSURE_REGISTERED(PythonScheduler);

} // namespace ns3::tsch
