// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/node-container.h"
#include "ns3/queue-size.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-wifi-link.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"

namespace ns3::tsch
{

/**
 * ns-3's 802.11g on SpectrumWifiPhy. It defers to what it hears and repeats what it loses. The two
 * ends are ad hoc stations, since an associated station would not follow a change of channel.
 */
class WifiStackLink : public WifiLink
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::WifiStackLink")
                                .SetParent<WifiLink>()
                                .SetGroupName("Tsch")
                                .AddConstructor<WifiStackLink>();
        return tid;
    }

    void Open(const Setup& setup) override
    {
        m_setup = setup;
        NodeContainer nodes(2);
        for (uint32_t end = 0; end < 2; ++end)
        {
            auto mobility = CreateObject<ConstantPositionMobilityModel>();
            mobility->SetPosition(
                setup.source->GetPosition() +
                Vector(0, 0, end * STATION_DISTANCE_M + (nodes.Get(end)->GetId() + 1) * APART_M));
            nodes.Get(end)->AggregateObject(mobility);
        }
        SpectrumWifiPhyHelper phy;
        phy.SetChannel(setup.source->GetChannel());
        phy.Set("ChannelSettings", GetSettings());
        phy.Set("TxPowerStart", DoubleValue(setup.source->GetTxPowerDbm()));
        phy.Set("TxPowerEnd", DoubleValue(setup.source->GetTxPowerDbm()));
        phy.Set("TxMaskInnerBandMinimumRejection", DoubleValue(setup.mask.innerDb));
        phy.Set("TxMaskOuterBandMinimumRejection", DoubleValue(setup.mask.at20MhzDb));
        phy.Set("TxMaskOuterBandMaximumRejection", DoubleValue(setup.mask.at30MhzDb));
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac");
        WifiHelper wifi;
        wifi.SetStandard(WIFI_STANDARD_80211g);
        wifi.SetRemoteStationManager(
            "ns3::ConstantRateWifiManager",
            "DataMode",
            StringValue(Concat(IsDsss(setup.rateMbps) ? "DsssRate" : "ErpOfdmRate",
                               setup.rateMbps,
                               setup.rateMbps == 5 ? "_5Mbps" : "Mbps")),
            "NonUnicastMode",
            StringValue("DsssRate1Mbps"));
        m_devices = wifi.Install(phy, mac, nodes);
        WifiHelper::AssignStreams(m_devices, setup.stream);
        GetDevice(0)
            ->GetMac()
            ->GetTxopQueue(AC_BE_NQOS)
            ->SetMaxSize(QueueSize(PACKETS, QUEUE_PACKETS));
        for (uint32_t end = 0; end < 2; ++end)
        {
            GetDevice(end)->GetPhy()->GetState()->TraceConnectWithoutContext(
                "State",
                MakeCallback(&WifiStackLink::ReportState, this));
        }
    }

    void SetChannel(uint8_t channel) override
    {
        m_setup.channel = channel;
        for (uint32_t end = 0; end < 2; ++end)
        {
            GetDevice(end)->GetPhy()->SetAttribute("ChannelSettings", GetSettings());
        }
    }

    void Send() override
    {
        GetDevice(0)->Send(Create<Packet>(m_setup.packetBytes),
                           GetDevice(1)->GetAddress(),
                           EXPERIMENTAL_ETHERTYPE);
    }

    void SendBeacon(uint32_t bytes) override
    {
        GetDevice(0)->Send(Create<Packet>(bytes - OVERHEAD_BYTES),
                           GetDevice(0)->GetBroadcast(),
                           EXPERIMENTAL_ETHERTYPE);
    }

  private:
    static constexpr double STATION_DISTANCE_M = 1;            ///< station above the access point
    static constexpr uint16_t EXPERIMENTAL_ETHERTYPE = 0x88B5; ///< which no protocol claims

    Ptr<WifiNetDevice> GetDevice(uint32_t end) const
    {
        return DynamicCast<WifiNetDevice>(m_devices.Get(end));
    }

    StringValue GetSettings() const
    {
        return {Concat('{', +m_setup.channel, ", 20, BAND_2_4GHZ, 0}")};
    }

    void ReportState(Time, Time duration, WifiPhyState state) const
    {
        if (state == WifiPhyState::TX)
        {
            m_setup.source->Report({GetWifiCenterMhz(m_setup.channel), WIDTH_MHZ, duration});
        }
    }

    Setup m_setup{};              ///< with the current channel
    NetDeviceContainer m_devices; ///< access point, then station
};

NS_OBJECT_ENSURE_REGISTERED(WifiStackLink);

} // namespace ns3::tsch
