# The simulated ship of the other samples. config/aisman.yaml is the file to copy for a real ship.
/**:
  ros__parameters:
    ship:
      type: cargo
      length_m: 105.0
      service_speed_kn: 12.0
