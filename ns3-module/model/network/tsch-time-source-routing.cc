// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/tsch-mote.h"

namespace ns3::tsch
{

/// A node sends everything to the neighbour from whose beacon it has its time, as under TSCH-Sim's
/// leaf-and-forwarder routing. It sends no messages, and has no routes down.
class TimeSourceRouting : public Routing
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::TimeSourceRouting")
                                .SetParent<Routing>()
                                .SetGroupName("Tsch")
                                .AddConstructor<TimeSourceRouting>();
        return tid;
    }

    bool IsStatic() const override
    {
        return false;
    }

    bool KnowsChildren() const override
    {
        return false;
    }

    bool HasRoutesDown() const override
    {
        return false;
    }

    bool NeedsBeacons() const override
    {
        return true;
    }

    void Start() override
    {
        if (IsRoot())
        {
            m_mote->GetSync().Advertise(0, HUGE_VAL);
        }
    }

    void NoteTimeSource(uint16_t neighbor) override
    {
        if (neighbor != NO_ADDRESS)
        {
            Sync& sync = m_mote->GetSync();
            sync.Advertise(sync.GetJoinMetric(), HUGE_VAL);
            m_mote->SetParent(neighbor);
        }
    }

    uint16_t Route(Datagram& datagram, uint16_t) override
    {
        constexpr uint32_t HOP_LIMIT = 255; // ends any loop
        return datagram.hops < HOP_LIMIT ? m_mote->GetParent() : NO_ADDRESS;
    }
};

NS_OBJECT_ENSURE_REGISTERED(TimeSourceRouting);

} // namespace ns3::tsch
