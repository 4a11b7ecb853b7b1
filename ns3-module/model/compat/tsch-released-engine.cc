// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/tsch-planned-cells.h"
#include "ns3/tsch-slot-engine.h"

namespace ns3::tsch
{

void
SlotEngine::Start(Ptr<Medium> medium,
                  Ptr<const Slotframe> slotframe,
                  std::vector<Ptr<Mac>> macs,
                  const std::vector<uint32_t>&)
{
    const auto shares = std::make_shared<detail::PlannedCells::Shares>(slotframe, macs.size());
    const auto hopping = std::make_shared<HoppingSequence>(slotframe->hopping);
    Adopt(medium, std::move(macs));
    for (const auto& mac : m_macs)
    {
        mac->Join(DEFAULT_PAN_ID, hopping, nullptr);
        const auto cells = CreateObject<detail::PlannedCells>(shares);
        cells->Bind({PeekPointer(mac), nullptr, 0, true});
        cells->Start();
    }
    Run();
}

} // namespace ns3::tsch
