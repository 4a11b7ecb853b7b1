// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_WIFI_LINK_H
#define TSCH_WIFI_LINK_H

#include "ns3/tsch-burst-interference.h"
#include "ns3/tsch-carrier-sense.h"
#include "ns3/tsch-numbers.h"

#include <algorithm>

namespace ns3::tsch
{

/// An 802.11b/g access point that sends to one station, as either Wi-Fi model sees it.
class WifiLink : public Object
{
  public:
    static constexpr uint32_t QUEUE_PACKETS = 100; ///< what the access point can hold
    static constexpr double WIDTH_MHZ = 16.6;      ///< the 52 OFDM subcarriers

    static constexpr double BEACON_WIDTH_MHZ = 22; ///< the main lobe at 1 Mb/s
    static constexpr uint32_t OVERHEAD_BYTES = 36; ///< MAC header, LLC and FCS

    /// The levels of an OFDM spectrum's skirt, below its peak.
    struct Mask
    {
        double innerDb{-20};   ///< from 10 to 11 MHz
        double at20MhzDb{-28}; ///< from the centre
        double at30MhzDb{-40}; ///< where it ends
    };

    /// What both models need to know.
    struct Setup
    {
        BurstInterference* source; ///< position, power and channel; outlives the link
        uint32_t rateMbps;         ///< data rate, where 5 stands for 5.5
        uint32_t packetBytes;      ///< payload of a frame
        uint8_t channel;           ///< Wi-Fi channel at first
        int64_t stream;            ///< first of the random streams that the link may use
        Mask mask{};               ///< by default the legal limit
        NumberList gainsDb{};      ///< if any, each frame has one of them
    };

    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::WifiLink").SetParent<Object>().SetGroupName("Tsch");
        return tid;
    }

    /// @return the centre frequency of a Wi-Fi channel
    static constexpr double GetWifiCenterMhz(uint8_t channel)
    {
        return 2407 + 5 * channel;
    }

    /// @return whether a rate is one of 802.11b's
    static constexpr bool IsDsss(uint32_t rateMbps)
    {
        return rateMbps < 6 || rateMbps == 11;
    }

    /// @return the rate of the ACK to a frame: the highest mandatory rate not above the frame's
    static constexpr uint32_t GetAckRateMbps(uint32_t rateMbps)
    {
        if (IsDsss(rateMbps))
        {
            return std::min(rateMbps, 2U);
        }
        if (rateMbps >= 24)
        {
            return 24;
        }
        return rateMbps >= 12 ? 12 : 6;
    }

    virtual void Open(const Setup& setup) = 0;
    virtual void SetChannel(uint8_t channel) = 0;

    /// @return null where ns-3's own receiver does the sensing
    virtual Ptr<CarrierSense> GetSense() const
    {
        return nullptr;
    }

    /// Hands the access point one packet.
    virtual void Send() = 0;

    /// Has the access point broadcast a frame of so many bytes at 1 Mb/s.
    virtual void SendBeacon(uint32_t)
    {
        NS_FATAL_ERROR("This Wi-Fi link sends no beacons");
    }
};

} // namespace ns3::tsch

#endif // TSCH_WIFI_LINK_H
