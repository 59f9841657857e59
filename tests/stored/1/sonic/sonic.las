~Version ---------------------------------------------------
VERS.   2.0 : CWLS log ASCII Standard -VERSION 2.0
WRAP.    NO : One line per depth step
DLM . SPACE : Column Data Section Delimiter
~Well ------------------------------------------------------
STRT.M 600.00000 : START DEPTH
STOP.M 602.00000 : STOP DEPTH
STEP.M   1.00000 : STEP
NULL.    -999.25 : NULL VALUE
COMP.            : COMPANY
WELL.            : WELL
FLD .            : FIELD
LOC .            : LOCATION
PROV.            : PROVINCE
CNTY.            : COUNTY
STAT.            : STATE
CTRY.            : COUNTRY
SRVC.            : SERVICE COMPANY
DATE.            : DATE
UWI .            : UNIQUE WELL ID
API .            : API NUMBER
~Curve Information -----------------------------------------
DEPT            .M     : 
FSH_AZIM_OVERALL.DEG   : 
FAST_ERROR      .DEG   : 
DTSM_FAST       .US/F  : 
DTSM_SLOW       .US/F  : 
ANISOTROPY      .%     : 
MINXENE         .%     : 
MAXXENE         .%     : 
HAZI            .DEG   : 
DEVI            .DEG   : 
ACCEPTED        .      : 
KIND            .      : 
~Params ----------------------------------------------------
~Other -----------------------------------------------------
~ASCII -----------------------------------------------------
        600  40.321489 0.10336784  116.77468  123.55493  5.6424557  2.1988902   56.71193    -999.25          0          1          1
        601  40.214521 0.090298736  117.23207  123.49063  5.1998126  2.1103848  56.621508    -999.25          0          1          1
        602  39.977506 0.098451724  117.36429  122.86958  4.5832727  2.2072852  56.769492    -999.25          0          1          1
